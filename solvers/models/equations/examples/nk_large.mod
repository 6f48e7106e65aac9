// New Keynesian model with eight states
// Source: Maliar and Maliar (2015), "Merging simulation and projection approaches to solve
// high-dimensional problems with an application to a new Keynesian model", and Coleman, Lyon,
// Maliar and Maliar (2021), "Matlab, Python, Julia: what to choose in economics?".
// Calvo prices, a zero bound and six shocks. The states are price dispersion, the lagged rate
// and the six processes: too many for a full grid. Perturbation ignores the bound.
// The quarterly calibration is in their spirit; the numbers are not checked against the papers.
// The equations are our own statement of the model. A subsidy removes the steady-state markup.

var
    y     $Y$      (long_name='Output')
    c     $C$      (long_name='Consumption')
    h     $L$      (long_name='Hours')
    infl  $\Pi$    (long_name='Gross inflation')
    R     $R$      (long_name='Gross nominal interest rate')
    S     $S$      (long_name='Present value of marginal cost')
    F     $F$      (long_name='Present value of marginal revenue')
    Delta $\Delta$ (long_name='Price dispersion as an efficiency index, at most 1')
    yn    $Y^n$    (long_name='Natural output')
    z_R   $z^R$    (long_name='Log monetary disturbance')
    z_a   $z^a$    (long_name='Log productivity')
    z_L   $z^L$    (long_name='Log disutility of labour')
    z_u   $z^u$    (long_name='Log preference shifter')
    z_B   $z^B$    (long_name='Log premium on bonds')
    z_G   $z^G$    (long_name='Log inverse shifter of the spending share');

varexo
    e_R $\varepsilon^R$ (long_name='Monetary shock')
    e_a $\varepsilon^a$ (long_name='Productivity shock')
    e_L $\varepsilon^L$ (long_name='Labour supply shock')
    e_u $\varepsilon^u$ (long_name='Preference shock')
    e_B $\varepsilon^B$ (long_name='Premium shock')
    e_G $\varepsilon^G$ (long_name='Government shock, which lowers spending');

parameters
    gamma    $\gamma$    (long_name='Risk aversion')
    vartheta $\vartheta$ (long_name='Inverse Frisch elasticity')
    beta     $\beta$     (long_name='Discount factor')
    epsilon  $\epsilon$  (long_name='Elasticity of substitution between goods')
    theta    $\theta$    (long_name='Share of firms that keep their price')
    phi_y    $\phi_y$    (long_name='Response of the rate to the output gap')
    phi_pi   $\phi_\pi$  (long_name='Response of the rate to inflation')
    mu       $\mu$       (long_name='Interest rate smoothing')
    gbar     $\bar G$    (long_name='Steady-state share of spending in output')
    rho_R    $\rho_R$    (long_name='Persistence of the monetary disturbance')
    rho_a    $\rho_a$    (long_name='Persistence of productivity')
    rho_L    $\rho_L$    (long_name='Persistence of the disutility of labour')
    rho_u    $\rho_u$    (long_name='Persistence of the preference shifter')
    rho_B    $\rho_B$    (long_name='Persistence of the premium')
    rho_G    $\rho_G$    (long_name='Persistence of the spending share')
    sigma_R  $\sigma_R$  (long_name='Standard deviation of the monetary shock')
    sigma_a  $\sigma_a$  (long_name='Standard deviation of the productivity shock')
    sigma_L  $\sigma_L$  (long_name='Standard deviation of the labour supply shock')
    sigma_u  $\sigma_u$  (long_name='Standard deviation of the preference shock')
    sigma_B  $\sigma_B$  (long_name='Standard deviation of the premium shock')
    sigma_G  $\sigma_G$  (long_name='Standard deviation of the government shock')
    Rbar     $\bar R$    (long_name='Steady-state gross rate at a zero inflation target');

gamma = 1;
vartheta = 2.09;
beta = 0.99;
epsilon = 4.45;
theta = 0.83;
phi_y = 0.07;
phi_pi = 2.21;
mu = 0.82;
gbar = 0.23;
rho_R = 0;
rho_a = 0.95;
rho_L = 0.25;
rho_u = 0.92;
rho_B = 0;
rho_G = 0.95;
sigma_R = 0.0028;
sigma_a = 0.0045;
sigma_L = 0.05;
sigma_u = 0.0054;
sigma_B = 0.001;
sigma_G = 0.0038;
Rbar = 1/beta;

model;
    [name='Euler equation']
    c^(-gamma) = beta*exp(z_B + z_u(+1) - z_u)*R*c(+1)^(-gamma)/infl(+1);
    [name='Present value of marginal cost']
    S = exp(z_u + z_L - z_a)*h^vartheta*y + beta*theta*infl(+1)^epsilon*S(+1);
    [name='Present value of marginal revenue']
    F = exp(z_u)*c^(-gamma)*y + beta*theta*infl(+1)^(epsilon - 1)*F(+1);
    // Firms that reset choose the relative price S/F.
    [name='Price index']
    1 = (1 - theta)*(S/F)^(1 - epsilon) + theta*infl^(epsilon - 1);
    [name='Price dispersion']
    1/Delta = (1 - theta)*(S/F)^(-epsilon) + theta*infl^epsilon/Delta(-1);
    [name='Production']
    y = exp(z_a)*h*Delta;
    [name='Resource constraint']
    c = (1 - gbar*exp(-z_G))*y;
    [name='Natural output']
    yn^(vartheta + gamma) = exp((1 + vartheta)*z_a - z_L)*(1 - gbar*exp(-z_G))^(-gamma);
    [name='Taylor rule with a zero lower bound']
    R = max(1, Rbar*(R(-1)/Rbar)^mu*(infl^phi_pi*(y/yn)^phi_y)^(1 - mu)*exp(z_R));
    [name='Monetary disturbance']
    z_R = rho_R*z_R(-1) + e_R;
    [name='Productivity']
    z_a = rho_a*z_a(-1) + e_a;
    [name='Disutility of labour']
    z_L = rho_L*z_L(-1) + e_L;
    [name='Preference shifter']
    z_u = rho_u*z_u(-1) + e_u;
    [name='Premium on bonds']
    z_B = rho_B*z_B(-1) + e_B;
    [name='Spending share']
    z_G = rho_G*z_G(-1) + e_G;
end;

steady_state_model;
    z_R = 0;
    z_a = 0;
    z_L = 0;
    z_u = 0;
    z_B = 0;
    z_G = 0;
    infl = 1;
    Delta = 1;
    R = Rbar;
    yn = (1 - gbar)^(-gamma/(vartheta + gamma));
    y = yn;
    h = y;
    c = (1 - gbar)*y;
    F = c^(-gamma)*y/(1 - beta*theta);
    S = F;
end;

shocks;
    var e_R; stderr sigma_R;
    var e_a; stderr sigma_a;
    var e_L; stderr sigma_L;
    var e_u; stderr sigma_u;
    var e_B; stderr sigma_B;
    var e_G; stderr sigma_G;
end;

steady;
stoch_simul(order=2, irf=0, nograph);
