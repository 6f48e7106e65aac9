// Trend growth and government spending
// In the spirit of Christiano and Eichenbaum (1992), "Current real-business-cycle theories and
// aggregate labor-market fluctuations", American Economic Review.
// Spending shocks shift labour supply and so weaken the link between hours and wages. The file
// also shows detrending, correlated shocks and calibration inside steady_state_model.
// The deterministic trend, the shock correlation and the quarterly calibration are ours.
// Quantities other than hours are divided by labour-augmenting technology.

var
    y      $y$ (long_name='Detrended output')
    c      $c$ (long_name='Detrended consumption')
    invest $i$ (long_name='Detrended investment')
    g      $g$ (long_name='Detrended government spending')
    k      $k$ (long_name='Detrended capital at the end of the period')
    h      $h$ (long_name='Hours')
    w      $w$ (long_name='Detrended real wage')
    z      $z$ (long_name='Log technology')
    s      $s$ (long_name='Log spending relative to its steady state');

varexo
    e_z $\varepsilon^z$ (long_name='Technology shock')
    e_g $\varepsilon^g$ (long_name='Spending shock');

parameters
    beta    $\beta$    (long_name='Discount factor')
    alpha   $\alpha$   (long_name='Capital share')
    delta   $\delta$   (long_name='Depreciation rate')
    trend   $\gamma$   (long_name='Gross trend growth')
    hbar    $\bar h$   (long_name='Steady-state hours')
    gshare  $s_g$      (long_name='Steady-state share of spending in output')
    rho_z   $\rho_z$   (long_name='Persistence of technology')
    rho_g   $\rho_g$   (long_name='Persistence of spending')
    sigma_z $\sigma_z$ (long_name='Standard deviation of the technology shock')
    sigma_g $\sigma_g$ (long_name='Standard deviation of the spending shock')
    psi     $\psi$     (long_name='Weight on log leisure')
    gbar    $\bar g$   (long_name='Steady-state spending');

beta = 1.03^(-1/4);
alpha = 0.34;
delta = 0.021;
trend = 1.004;
hbar = 0.3;
gshare = 0.18;
rho_z = 0.95;
rho_g = 0.96;
sigma_z = 0.008;
sigma_g = 0.02;
// psi and gbar are set in steady_state_model, to hit hbar and gshare.

model;
    [name='Euler equation']
    trend/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
    [name='Labour supply']
    w = psi*c/(1 - h);
    [name='Labour demand']
    w = (1 - alpha)*y/h;
    [name='Production']
    y = exp(z)*k(-1)^alpha*h^(1 - alpha);
    [name='Resource constraint']
    y = c + invest + g;
    [name='Capital accumulation']
    trend*k = (1 - delta)*k(-1) + invest;
    [name='Government spending']
    g = gbar*exp(s);
    [name='Technology']
    z = rho_z*z(-1) + e_z;
    [name='Spending process']
    s = rho_g*s(-1) + e_g;
end;

steady_state_model;
    z = 0;
    s = 0;
    h = hbar;
    k = h*(alpha/(trend/beta - 1 + delta))^(1/(1 - alpha));
    y = k^alpha*h^(1 - alpha);
    invest = (trend - 1 + delta)*k;
    gbar = gshare*y;
    g = gbar;
    c = y - invest - g;
    w = (1 - alpha)*y/h;
    psi = w*(1 - h)/c;
end;

shocks;
    var e_z; stderr sigma_z;
    var e_g; stderr sigma_g;
    corr e_z, e_g = 0.3;
end;

steady;
stoch_simul(order=1, irf=40, hp_filter=1600, nograph);
