// Saving with a borrowing limit
// After Deaton (1991), "Saving and liquidity constraints", Econometrica.
// An impatient consumer (beta*R < 1) borrows up to the limit when income is certain, so the
// limit binds at the steady state. Perturbation then has the consumer live hand to mouth for
// ever; the global solution builds a buffer of savings against bad years.
// The annual calibration, the limit below zero and the experiment are ours.

var
    c  $c$   (long_name='Consumption')
    a  $a$   (long_name='Assets at the end of the period')
    y  $y$   (long_name='Income')
    mu $\mu$ (long_name='Multiplier on the borrowing limit')
    z  $z$   (long_name='Log income');

varexo
    e $\varepsilon$ (long_name='Income shock');

parameters
    beta  $\beta$    (long_name='Discount factor')
    gamma $\gamma$   (long_name='Risk aversion')
    R     $R$        (long_name='Gross interest rate')
    amin  $a_{\min}$ (long_name='Lowest permitted assets')
    rho   $\rho$     (long_name='Persistence of income')
    sigma $\sigma$   (long_name='Standard deviation of the income shock');

beta = 0.95;
gamma = 2;
R = 1.02;
amin = -0.25;
rho = 0.7;
sigma = 0.1;

model;
    [name='Euler equation']
    c^(-gamma) = beta*R*c(+1)^(-gamma) + mu;
    [name='Budget constraint']
    c + a = R*a(-1) + y;
    [name='Income']
    y = exp(z);
    // Either mu > 0 and a = amin, or mu = 0 and a >= amin.
    [name='Borrowing limit', mcp='mu > 0']
    a = amin;
    [name='Income process']
    z = rho*z(-1) + e;
end;

steady_state_model;
    z = 0;
    y = 1;
    a = amin;
    c = y + (R - 1)*a;
    mu = (1 - beta*R)*c^(-gamma);
end;

shocks;
    var e; stderr sigma;
end;

// A windfall lifts the consumer off the limit. A foreseen bad year later prompts saving ahead.
shocks;
    var e; periods 1, 20; values 0.25, -0.2;
end;

steady;
perfect_foresight_setup(periods=100);
perfect_foresight_solver(lmmcp);
