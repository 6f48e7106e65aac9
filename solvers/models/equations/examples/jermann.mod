// Habit, adjustment costs and asset prices
// Source: Jermann (1998), "Asset pricing in production economies", J. Monetary Economics.
// Habit makes people keen to smooth consumption and adjustment costs make smoothing hard.
// Together they give an equity premium, which a first-order solution misses entirely.
// The quarterly calibration is meant to be near the paper's benchmark, not to replicate it.
// Ours: the scaling of the adjustment cost, and reporting the expected (not realised) return
// on unlevered equity, which saves a state. Labour is fixed at 1 and quantities are detrended.

var
    y       $y$       (long_name='Detrended output')
    c       $c$       (long_name='Detrended consumption')
    invest  $i$       (long_name='Detrended investment')
    k       $k$       (long_name='Detrended capital at the end of the period')
    lambda  $\lambda$ (long_name='Marginal utility of wealth')
    q       $q$       (long_name='Price of installed capital')
    payoff  $x$       (long_name='Dividend plus resale value per unit of capital')
    rf      $R^f$     (long_name='Gross risk-free rate')
    re      $R^e$     (long_name='Expected gross return on equity')
    premium $p$       (long_name='Equity premium in percent a year')
    z       $z$       (long_name='Log technology');

varexo
    e $\varepsilon$ (long_name='Technology shock');

parameters
    beta   $\beta^*$ (long_name='Discount factor adjusted for growth')
    tau    $\tau$    (long_name='Curvature of utility')
    habit  $b$       (long_name='Strength of habit')
    alpha  $\alpha$  (long_name='Capital share')
    delta  $\delta$  (long_name='Depreciation rate')
    trend  $\gamma$  (long_name='Gross trend growth')
    xi     $\xi$     (long_name='Elasticity of the investment rate to q')
    rho    $\rho$    (long_name='Persistence of technology')
    sigma  $\sigma$  (long_name='Standard deviation of the technology shock')
    ik     $\iota$   (long_name='Steady-state investment rate')
    hg     $\hat b$  (long_name='Habit adjusted for growth');

beta = 0.99;
tau = 5;
habit = 0.82;
alpha = 0.36;
delta = 0.025;
trend = 1.005;
xi = 0.23;
rho = 0.99;
sigma = 0.01;
ik = trend - 1 + delta;
hg = habit/trend;

model;
    [name='Marginal utility with internal habit']
    lambda = (c - hg*c(-1))^(-tau) - beta*hg*(c(+1) - hg*c)^(-tau);
    [name='Euler equation for equity']
    q = beta/trend*lambda(+1)/lambda*payoff(+1);
    [name='Euler equation for the safe bond']
    1 = beta/trend*lambda(+1)/lambda*rf;
    [name='Payoff of capital']
    payoff = (alpha*y - invest + q*trend*k)/k(-1);
    [name='Investment demand']
    q = (invest/(ik*k(-1)))^(1/xi);
    [name='Capital accumulation with adjustment costs']
    trend*k/k(-1) = 1 - delta + ik + ik*((invest/(ik*k(-1)))^(1 - 1/xi) - 1)/(1 - 1/xi);
    [name='Production']
    y = exp(z)*k(-1)^alpha;
    [name='Resource constraint']
    y = c + invest;
    [name='Expected return on equity']
    re = payoff(+1)/q;
    [name='Equity premium']
    premium = 400*(re - rf);
    [name='Technology']
    z = rho*z(-1) + e;
end;

steady_state_model;
    z = 0;
    q = 1;
    rf = trend/beta;
    re = rf;
    payoff = rf;
    premium = 0;
    k = (alpha/(rf - 1 + delta))^(1/(1 - alpha));
    y = k^alpha;
    invest = ik*k;
    c = y - invest;
    lambda = (1 - beta*hg)*((1 - hg)*c)^(-tau);
end;

shocks;
    var e; stderr sigma;
end;

steady;
stoch_simul(order=2, irf=0, pruning, nograph);
