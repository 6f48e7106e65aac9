// Irreversible investment
// Source: Guerrieri and Iacoviello (2015), "OccBin: a toolkit for solving dynamic models with
// occasionally binding constraints easily", J. Monetary Economics, with its annual calibration.
// Investment cannot fall below a fraction of its steady state, so consumption absorbs more of
// a bad shock. Perturbation ignores the floor; the piecewise-linear path respects it but
// ignores the risk of hitting it later. The experiment at the end is ours.

var
    y      $y$   (long_name='Output')
    c      $c$   (long_name='Consumption')
    invest $i$   (long_name='Investment')
    k      $k$   (long_name='Capital at the end of the period')
    mu     $\mu$ (long_name='Multiplier on the investment floor')
    z      $z$   (long_name='Log technology');

varexo
    e $\varepsilon$ (long_name='Technology shock');

parameters
    beta  $\beta$    (long_name='Discount factor')
    alpha $\alpha$   (long_name='Capital share')
    delta $\delta$   (long_name='Depreciation rate')
    gamma $\gamma$   (long_name='Risk aversion')
    phi   $\phi$     (long_name='Floor as a fraction of steady-state investment')
    rho   $\rho$     (long_name='Persistence of technology')
    sigma $\sigma$   (long_name='Standard deviation of the technology shock')
    kbar  $\bar k$   (long_name='Steady-state capital')
    imin  $i_{\min}$ (long_name='Investment floor');

beta = 0.96;
alpha = 0.33;
delta = 0.1;
gamma = 2;
phi = 0.975;
rho = 0.9;
sigma = 0.013;
kbar = (alpha/(1/beta - 1 + delta))^(1/(1 - alpha));
imin = phi*delta*kbar;

model;
    [name='Euler equation']
    c^(-gamma) - mu = beta*(c(+1)^(-gamma)*(alpha*y(+1)/k + 1 - delta) - (1 - delta)*mu(+1));
    [name='Production']
    y = exp(z)*k(-1)^alpha;
    [name='Resource constraint']
    y = c + invest;
    [name='Capital accumulation']
    k = (1 - delta)*k(-1) + invest;
    [name='Investment floor', relax='irreversible']
    mu = 0;
    [name='Investment floor', bind='irreversible']
    invest = imin;
    [name='Technology']
    z = rho*z(-1) + e;
end;

occbin_constraints;
    name 'irreversible'; bind invest < imin; relax mu < 0;
end;

steady_state_model;
    z = 0;
    mu = 0;
    k = kbar;
    y = k^alpha;
    invest = delta*k;
    c = y - invest;
end;

shocks;
    var e; stderr sigma;
end;

// Technology falls unexpectedly by about three standard deviations.
shocks(surprise);
    var e; periods 1; values -0.04;
end;

steady;
occbin_setup;
occbin_solver(simul_periods=100, simul_check_ahead_periods=200);
