// Indivisible labour
// Source: Hansen (1985), "Indivisible labor and the business cycle", J. Monetary Economics.
// People work a full shift or not at all. Lotteries over jobs make utility linear in total
// hours, so hours move much more than productivity. The model is close to linear: local and
// global solutions should nearly agree. Dynare finds the steady state from a rough guess.
// The quarterly calibration follows the paper; writing technology as an AR(1) in logs is ours.

var
    y      $y$ (long_name='Output')
    c      $c$ (long_name='Consumption')
    invest $i$ (long_name='Investment')
    k      $k$ (long_name='Capital at the end of the period')
    h      $h$ (long_name='Hours')
    w      $w$ (long_name='Real wage')
    z      $z$ (long_name='Log technology');

varexo
    e $\varepsilon$ (long_name='Technology shock');

parameters
    beta  $\beta$  (long_name='Discount factor')
    alpha $\alpha$ (long_name='Capital share')
    delta $\delta$ (long_name='Depreciation rate')
    A     $A$      (long_name='Weight on log leisure')
    h0    $h_0$    (long_name='Length of a shift')
    rho   $\rho$   (long_name='Persistence of technology')
    sigma $\sigma$ (long_name='Standard deviation of the technology shock')
    B     $B$      (long_name='Marginal disutility of total hours');

beta = 0.99;
alpha = 0.36;
delta = 0.025;
A = 2;
h0 = 0.53;
rho = 0.95;
sigma = 0.00712;
B = -A*log(1 - h0)/h0;

model;
    [name='Euler equation']
    1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
    [name='Labour supply']
    w = B*c;
    [name='Labour demand']
    w = (1 - alpha)*y/h;
    [name='Production']
    y = exp(z)*k(-1)^alpha*h^(1 - alpha);
    [name='Resource constraint']
    y = c + invest;
    [name='Capital accumulation']
    k = (1 - delta)*k(-1) + invest;
    [name='Technology']
    z = rho*z(-1) + e;
end;

initval;
    y = 1.1;
    c = 0.8;
    invest = 0.3;
    k = 11;
    h = 0.3;
    w = 2.4;
    z = 0;
end;

shocks;
    var e; stderr sigma;
end;

steady(tolf=1e-12);
stoch_simul(order=1, irf=40, nograph);
