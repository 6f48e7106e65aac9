// Small open economy with a debt premium
// Source: Schmitt-Grohe and Uribe (2003), "Closing small open economy models", J. International
// Economics: the version with a debt-elastic interest rate, and its annual calibration.
// At a fixed world rate, debt would follow a random walk. A tiny premium, which households take
// as given, makes it stationary but very persistent, so it wanders far from the steady state.
// Ours: variables are in levels, and the trade balance is net of adjustment costs.

var
    y      $y$       (long_name='Output')
    c      $c$       (long_name='Consumption')
    invest $i$       (long_name='Investment')
    h      $h$       (long_name='Hours')
    k      $k$       (long_name='Capital at the end of the period')
    d      $d$       (long_name='Foreign debt at the end of the period')
    r      $r$       (long_name='Interest rate on new debt')
    lambda $\lambda$ (long_name='Marginal utility of consumption')
    tby    $tb/y$    (long_name='Trade balance over output')
    cay    $ca/y$    (long_name='Current account over output')
    z      $z$       (long_name='Log technology');

varexo
    e $\varepsilon$ (long_name='Technology shock');

parameters
    gamma $\gamma$ (long_name='Risk aversion')
    omega $\omega$ (long_name='One plus the inverse elasticity of labour supply')
    alpha $\alpha$ (long_name='Capital share')
    delta $\delta$ (long_name='Depreciation rate')
    phi   $\phi$   (long_name='Capital adjustment cost')
    rbar  $\bar r$ (long_name='World interest rate')
    dbar  $\bar d$ (long_name='Steady-state debt')
    psi   $\psi$   (long_name='Sensitivity of the premium to debt')
    rho   $\rho$   (long_name='Persistence of technology')
    sigma $\sigma$ (long_name='Standard deviation of the technology shock')
    beta  $\beta$  (long_name='Discount factor');

gamma = 2;
omega = 1.455;
alpha = 0.32;
delta = 0.1;
phi = 0.028;
rbar = 0.04;
dbar = 0.7442;
psi = 0.000742;
rho = 0.42;
sigma = 0.0129;
beta = 1/(1 + rbar);

model;
    [name='Marginal utility']
    lambda = (c - h^omega/omega)^(-gamma);
    [name='Labour market']
    h^omega = (1 - alpha)*y;
    [name='Euler equation for debt']
    lambda = beta*(1 + r)*lambda(+1);
    [name='Euler equation for capital']
    lambda*(1 + phi*(k - k(-1)))
        = beta*lambda(+1)*(alpha*y(+1)/k + 1 - delta + phi*(k(+1) - k));
    [name='Production']
    y = exp(z)*k(-1)^alpha*h^(1 - alpha);
    [name='Capital accumulation']
    k = (1 - delta)*k(-1) + invest;
    [name='Interest rate']
    r = rbar + psi*(exp(d - dbar) - 1);
    // Last period's rate is written out in terms of debt, which saves a state.
    [name='Debt accumulation']
    d = (1 + rbar + psi*(exp(d(-1) - dbar) - 1))*d(-1) - tby*y;
    [name='Trade balance']
    tby = (y - c - invest - phi/2*(k - k(-1))^2)/y;
    [name='Current account']
    cay = (d(-1) - d)/y;
    [name='Technology']
    z = rho*z(-1) + e;
end;

steady_state_model;
    z = 0;
    r = rbar;
    d = dbar;
    h = ((1 - alpha)*(alpha/(rbar + delta))^(alpha/(1 - alpha)))^(1/(omega - 1));
    y = h^omega/(1 - alpha);
    k = alpha*y/(rbar + delta);
    invest = delta*k;
    c = y - invest - rbar*dbar;
    lambda = (c - h^omega/omega)^(-gamma);
    tby = rbar*dbar/y;
    cay = 0;
end;

shocks;
    var e; stderr sigma;
end;

steady;
stoch_simul(order=1, irf=20, nograph);
