// Irreversible investment with an mcp tag
// The economy of irreversible.mod (Guerrieri and Iacoviello 2015), with the floor written as a
// complementarity condition and solved under perfect foresight, without linearising.
// Ours: the experiment, and the variable slack, since the bound in an mcp tag must be a number.

var
    y      $y$   (long_name='Output')
    c      $c$   (long_name='Consumption')
    invest $i$   (long_name='Investment')
    k      $k$   (long_name='Capital at the end of the period')
    mu     $\mu$ (long_name='Multiplier on the investment floor')
    slack  $s$   (long_name='Investment in excess of the floor')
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
    [name='Distance from the floor']
    slack = invest - imin;
    // Either slack > 0 and mu = 0, or slack = 0 and mu >= 0.
    [name='Investment floor', mcp='slack > 0']
    mu = 0;
    [name='Technology']
    z = rho*z(-1) + e;
end;

steady_state_model;
    z = 0;
    mu = 0;
    k = kbar;
    y = k^alpha;
    invest = delta*k;
    c = y - invest;
    slack = invest - imin;
end;

shocks;
    var e; stderr sigma;
end;

// Technology falls by about three standard deviations.
shocks;
    var e; periods 1; values -0.04;
end;

steady;
perfect_foresight_setup(periods=200);
perfect_foresight_solver(lmmcp);
