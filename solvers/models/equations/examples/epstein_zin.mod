// Epstein-Zin utility and stochastic volatility
// Source: Caldara, Fernandez-Villaverde, Rubio-Ramirez and Yao (2012), "Computing DSGE models
// with recursive preferences and stochastic volatility", Review of Economic Dynamics.
// Risk aversion is separated from intertemporal substitution. It has no effect on quantities at
// first order, and a volatility shock on its own moves nothing until third order.
// The quarterly calibration is meant to be near the paper's benchmark. Ours: period utility is
// divided by its steady state, so that value and its certainty equivalent stay near 1.

var
    y      $y$           (long_name='Output')
    c      $c$           (long_name='Consumption')
    invest $i$           (long_name='Investment')
    k      $k$           (long_name='Capital at the end of the period')
    h      $h$           (long_name='Hours')
    u      $u$           (long_name='Scaled bundle of consumption and leisure')
    v      $V$           (long_name='Scaled lifetime value')
    ce     $\mathcal{C}$ (long_name='Certainty equivalent of future value')
    rf     $R^f$         (long_name='Gross risk-free rate')
    z      $z$           (long_name='Log technology')
    vol    $s$           (long_name='Log volatility relative to its steady state');

varexo
    e_z $\varepsilon^z$ (long_name='Technology shock')
    e_v $\varepsilon^s$ (long_name='Volatility shock');

parameters
    beta  $\beta$  (long_name='Discount factor')
    gamma $\gamma$ (long_name='Risk aversion')
    psi   $\psi$   (long_name='Elasticity of intertemporal substitution')
    alpha $\alpha$ (long_name='Capital share')
    delta $\delta$ (long_name='Depreciation rate')
    hbar  $\bar h$ (long_name='Steady-state hours')
    rho   $\rho$   (long_name='Persistence of technology')
    sigma $\sigma$ (long_name='Steady-state volatility of technology')
    rho_v $\rho_s$ (long_name='Persistence of volatility')
    eta   $\eta$   (long_name='Standard deviation of innovations to log volatility')
    kbar  $\bar k$ (long_name='Steady-state capital')
    ybar  $\bar y$ (long_name='Steady-state output')
    cbar  $\bar c$ (long_name='Steady-state consumption')
    nu    $\nu$    (long_name='Weight on consumption in the bundle')
    ubar  $\bar u$ (long_name='Steady-state bundle before scaling');

beta = 0.991;
gamma = 5;
psi = 0.5;
alpha = 0.3;
delta = 0.0196;
hbar = 1/3;
rho = 0.95;
sigma = 0.007;
rho_v = 0.9;
eta = 0.06;
kbar = hbar*(alpha/(1/beta - 1 + delta))^(1/(1 - alpha));
ybar = kbar^alpha*hbar^(1 - alpha);
cbar = ybar - delta*kbar;
nu = cbar/(cbar + (1 - alpha)*ybar/hbar*(1 - hbar));
ubar = cbar^nu*(1 - hbar)^(1 - nu);

model;
    // The stochastic discount factor between this period and the next.
    # m = beta*(u(+1)/u)^(1 - 1/psi)*c/c(+1)*(v(+1)/ce)^(1/psi - gamma);

    [name='Period utility']
    u = c^nu*(1 - h)^(1 - nu)/ubar;
    [name='Recursive value']
    v^(1 - 1/psi) = (1 - beta)*u^(1 - 1/psi) + beta*ce^(1 - 1/psi);
    [name='Certainty equivalent']
    ce^(1 - gamma) = v(+1)^(1 - gamma);
    [name='Euler equation for capital']
    1 = m*(alpha*y(+1)/k + 1 - delta);
    [name='Euler equation for the safe bond']
    1 = m*rf;
    [name='Labour market']
    (1 - nu)/nu*c/(1 - h) = (1 - alpha)*y/h;
    [name='Production']
    y = exp(z)*k(-1)^alpha*h^(1 - alpha);
    [name='Resource constraint']
    y = c + invest;
    [name='Capital accumulation']
    k = (1 - delta)*k(-1) + invest;
    [name='Technology']
    z = rho*z(-1) + sigma*exp(vol)*e_z;
    [name='Volatility']
    vol = rho_v*vol(-1) + eta*e_v;
end;

steady_state_model;
    y = ybar;
    c = cbar;
    invest = delta*kbar;
    k = kbar;
    h = hbar;
    u = 1;
    v = 1;
    ce = 1;
    rf = 1/beta;
    z = 0;
    vol = 0;
end;

shocks;
    var e_z; stderr 1;
    var e_v; stderr 1;
end;

steady;
stoch_simul(order=3, irf=0, pruning, nograph);
