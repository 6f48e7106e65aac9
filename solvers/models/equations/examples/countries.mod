// Growth model with many countries
// Source: Judd, Maliar and Maliar (2011), "Numerically stable and accurate stochastic simulation
// approaches for solving dynamic economic models", Quantitative Economics; see also the
// comparison by Kollmann, Maliar, Malin and Pichler (2011), J. Economic Dynamics and Control.
// A planner pools output and puts capital where it is expected to be most productive. There are
// 2N states, so raising N shows how the cost of each method grows with the size of the model.
// This is the simplest case: log utility, equal weights (so equal consumption), fixed labour
// and no adjustment costs. The notation is ours. Try: dynare countries -DN=4

@#ifndef N
@#define N = 2
@#endif

var
    c $c$ (long_name='Consumption in each country')
@#for j in 1:N
    y@{j} $y_{@{j}}$ (long_name='Output in country @{j}')
    k@{j} $k_{@{j}}$ (long_name='Capital in country @{j} at the end of the period')
    z@{j} $z_{@{j}}$ (long_name='Log technology in country @{j}')
@#endfor
;

varexo
    e $\varepsilon$ (long_name='Common technology shock')
@#for j in 1:N
    e@{j} $\varepsilon_{@{j}}$ (long_name='Own technology shock of country @{j}')
@#endfor
;

parameters
    beta  $\beta$  (long_name='Discount factor')
    alpha $\alpha$ (long_name='Capital share')
    delta $\delta$ (long_name='Depreciation rate')
    rho   $\rho$   (long_name='Persistence of technology')
    sigma $\sigma$ (long_name='Standard deviation of each shock')
    A     $A$      (long_name='Level of technology, making steady-state capital 1');

beta = 0.99;
alpha = 0.36;
delta = 0.025;
rho = 0.95;
sigma = 0.01;
A = (1/beta - 1 + delta)/alpha;

model;
    [name='World resource constraint']
    @{N}*c =
@#for j in 1:N
        + y@{j} + (1 - delta)*k@{j}(-1) - k@{j}
@#endfor
    ;
@#for j in 1:N
    [name='Euler equation in country @{j}']
    1 = beta*c/c(+1)*(alpha*y@{j}(+1)/k@{j} + 1 - delta);
    [name='Production in country @{j}']
    y@{j} = A*exp(z@{j})*k@{j}(-1)^alpha;
    [name='Technology in country @{j}']
    z@{j} = rho*z@{j}(-1) + e + e@{j};
@#endfor
end;

steady_state_model;
    c = A - delta;
@#for j in 1:N
    y@{j} = A;
    k@{j} = 1;
    z@{j} = 0;
@#endfor
end;

shocks;
    var e; stderr sigma;
@#for j in 1:N
    var e@{j}; stderr sigma;
@#endfor
end;

steady;
stoch_simul(order=1, irf=40, nograph);
