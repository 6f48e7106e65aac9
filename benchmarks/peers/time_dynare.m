% Dynare's whole call on timed.mod, and then its resol alone at orders 1 to 3. It writes times.json.
started = tic;
dynare('timed', '-DTIMED_ORDER=1', 'nolog', 'noclearall');
result = struct('whole', toc(started));
dynare('timed', '-DTIMED_ORDER=3', 'nolog', 'noclearall');
global M_ options_ oo_
for order = 1:3
  options_.order = order;
  options_.k_order_solver = order == 3;
  seconds = zeros(1, 5);
  for repeat = 1:5
    started = tic;
    [dr, info] = resol(0, M_, options_, oo_);
    seconds(repeat) = toc(started);
  end
  result.resol(order) = median(seconds);
end
file = fopen('times.json', 'w');
fputs(file, jsonencode(result));
fclose(file);
