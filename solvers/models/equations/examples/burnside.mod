// Asset pricing with an exact solution
// Source: Burnside (1998), "Solving asset pricing models with Gaussian shocks", J. Economic
// Dynamics and Control. The annual calibration is the one commonly used with this model.
// A Lucas tree has Gaussian AR(1) dividend growth. The price-dividend ratio is known exactly,
// so the error of any approximation can be measured:
//   v(x) = sum over i = 1, 2, ... of beta^i*exp(a_i + b_i*(x - xbar)),
//   a_i  = theta*xbar*i + (theta*sigma/(1 - rho))^2/2
//          *(i - 2*rho*(1 - rho^i)/(1 - rho) + rho^2*(1 - rho^(2*i))/(1 - rho^2)),
//   b_i  = theta*rho*(1 - rho^i)/(1 - rho).
// The sum is finite if beta*exp(theta*xbar + (theta*sigma/(1 - rho))^2/2) < 1.

var
    v $v$ (long_name='Price-dividend ratio')
    x $x$ (long_name='Log dividend growth');

varexo
    e $\varepsilon$ (long_name='Dividend growth shock');

parameters
    beta  $\beta$  (long_name='Discount factor')
    theta $\theta$ (long_name='One minus risk aversion')
    rho   $\rho$   (long_name='Persistence of dividend growth')
    xbar  $\bar x$ (long_name='Mean dividend growth')
    sigma $\sigma$ (long_name='Standard deviation of the shock');

beta = 0.95;
theta = -1.5;
rho = -0.139;
xbar = 0.0179;
sigma = 0.0348;

model;
    [name='Asset pricing equation']
    v = beta*exp(theta*x(+1))*(1 + v(+1));
    [name='Dividend growth']
    x = (1 - rho)*xbar + rho*x(-1) + e;
end;

steady_state_model;
    x = xbar;
    v = 1/(exp(-theta*xbar)/beta - 1);
end;

shocks;
    var e; stderr sigma;
end;

steady;
stoch_simul(order=2, irf=0, nograph);
