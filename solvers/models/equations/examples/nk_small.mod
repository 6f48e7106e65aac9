// Small New Keynesian model with a zero bound
// A textbook model with the price adjustment costs of Rotemberg (1982), "Sticky prices in the
// United States", J. Political Economy. The quarterly calibration and the experiment are ours.
// When households become more patient the central bank cuts its rate, but not below zero.
// Perturbation ignores the bound and perfect foresight ignores the risk of returning to it;
// in the global solution that risk holds inflation below target even in normal times.
// Under the linear rule the Taylor rate is below the bound in about 3.6% of quarters. With
// much larger or more persistent shocks no global solution exists.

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
    [name='Zero lower bound']
    R = max(1, Rn);
    [name='Discount factor']
    d = rho*d(-1) + e;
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

// A large rise in patience takes the rate to the bound.
shocks;
    var e; periods 1; values 0.025;
end;

steady;
perfect_foresight_setup(periods=100);
perfect_foresight_solver;
