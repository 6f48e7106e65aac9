// Small New Keynesian model with OccBin
// The economy of nk_small.mod (Rotemberg 1982 prices), with the zero bound written as two
// regimes and solved piecewise linearly. A second surprise prolongs the stay at the bound.
// The quarterly calibration and the experiment are ours.

var
    y    $y$   (long_name='Output')
    c    $c$   (long_name='Consumption')
    w    $w$   (long_name='Real wage and marginal cost')
    infl $\Pi$ (long_name='Gross inflation')
    R    $R$   (long_name='Gross nominal interest rate')
    Rn   $R^n$ (long_name='Gross rate called for by the Taylor rule')
    d    $d$   (long_name='Log discount factor relative to its steady state');

varexo
    e $\varepsilon$ (long_name='Discount factor shock');

parameters
    beta    $\beta$    (long_name='Discount factor')
    eta     $\eta$     (long_name='Inverse Frisch elasticity')
    epsilon $\epsilon$ (long_name='Elasticity of substitution between goods')
    varphi  $\varphi$  (long_name='Price adjustment cost')
    target  $\bar\Pi$  (long_name='Gross inflation target')
    phi_pi  $\phi_\pi$ (long_name='Response of the rate to inflation')
    phi_y   $\phi_y$   (long_name='Response of the rate to output')
    rho     $\rho$     (long_name='Persistence of the discount factor')
    sigma   $\sigma$   (long_name='Standard deviation of the shock')
    chi     $\chi$     (long_name='Weight on hours, making steady-state output 1')
    Rbar    $\bar R$   (long_name='Steady-state gross nominal rate');

beta = 0.995;
eta = 1;
epsilon = 6;
varphi = 100;
target = 1.005;
phi_pi = 2;
phi_y = 0.125;
rho = 0.7;
sigma = 0.0043;
chi = (epsilon - 1)/epsilon;
Rbar = target/beta;

model;
    [name='Euler equation']
    1 = beta*exp(d)*c/c(+1)*R/infl(+1);
    // Output equals hours.
    [name='Labour supply']
    w = chi*y^eta*c;
    [name='Phillips curve']
    (infl/target - 1)*infl/target = (1 - epsilon + epsilon*w)/varphi
        + beta*exp(d)*c/c(+1)*y(+1)/y*(infl(+1)/target - 1)*infl(+1)/target;
    [name='Resource constraint']
    c = (1 - varphi/2*(infl/target - 1)^2)*y;
    [name='Taylor rule']
    Rn = Rbar*(infl/target)^phi_pi*y^phi_y;
    [name='Zero lower bound', relax='zlb']
    R = Rn;
    [name='Zero lower bound', bind='zlb']
    R = 1;
    [name='Discount factor']
    d = rho*d(-1) + e;
end;

occbin_constraints;
    name 'zlb'; bind Rn < 1; relax Rn > 1;
end;

steady_state_model;
    y = 1;
    c = 1;
    w = chi;
    infl = target;
    R = Rbar;
    Rn = Rbar;
    d = 0;
end;

shocks;
    var e; stderr sigma;
end;

// The second shock arrives, unforeseen, while the rate is still at the bound.
shocks(surprise);
    var e; periods 1, 3; values 0.025, 0.012;
end;

steady;
occbin_setup;
occbin_solver(simul_periods=100, simul_check_ahead_periods=200);
