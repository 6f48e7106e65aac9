% Dynare on afr-benchmark. It reads task.json and dynare_leisure.mod here, and overwrites the task.
task = jsondecode(fileread('task.json'));
dynare('dynare_leisure', sprintf('-DORDER=%d', task.order), '-DTAU=2', '-DSIG=0.007', 'nolog');
global M_ options_ oo_
task = jsondecode(fileread('task.json'));  % Dynare clears the workspace
result = struct('seconds', zeros(1, task.repeats));
for repeat = 1:task.repeats
  started = tic;
  [dr, info] = resol(0, M_, options_, oo_);
  result.seconds(repeat) = toc(started);
end
for i = 1:numel(task.k)
  for j = 1:numel(task.z)
    before = dr.ys;
    before(3) = task.k(i);
    path = simult_(M_, options_, before, dr, task.z(j), task.order);
    result.c(i, j) = path(1, 2);
    result.l(i, j) = path(2, 2);
    result.k_next(i, j) = path(3, 2);
  end
end
file = fopen('task.json', 'w');
fputs(file, jsonencode(result));
fclose(file);
