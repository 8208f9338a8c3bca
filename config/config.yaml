# Override any of this with --config or --configfile; see config/README.md.
# Windows are in units of the catalog's T14, either side of the transit's centre.

# The KOIs of the `kepler` target. These are the paper's 16.
kois: ["103.01", "137.02", "139.01", "142.01", "209.02", "377.01", "377.02", "460.01",
       "806.01", "841.02", "872.01", "1320.01", "1423.01", "1856.01", "2698.01", "2770.01"]
# A folder of light curves, catalogs and transit times. It is only read.
mirror: null
# Never use the network. KOIs that the mirror lacks are listed as not run.
offline: false
# Every random number follows from this and the target's name.
seed: 1
# Days in the year of every rate.
year: 365
# A target with fewer usable transits is an error.
min_transits: 3

priors:
  # The density prior is at most this fraction of the catalog's value wide.
  density_width_cap: 0.12
  # Of sqrt(e) cos ω and sqrt(e) sin ω. Widen it for an eccentric planet; 0 fixes them.
  eccentricity_width: 0.1
  # Of q1 and q2, about the catalog's Claret coefficients. Models err by about this much.
  limb_darkening_width: 0.1
  # Of each mid-transit time, in days.
  mid_time_width: 0.5
  # Of bdot, per year.
  bdot_width: 0.2
  # For a row without fitted columns: of p and density, as fractions, and the least for b.
  wide_radius_width: 0.1
  wide_density_width: 0.5
  wide_b_width: 0.2

light_curve:
  # pdcsap_flux is corrected for crowding and systematics; sap_flux is raw.
  flux_column: pdcsap_flux
  # lightkurve's none, default, hard or hardest, or a bit mask. Kepler's default is 1130799.
  quality_bitmask: default
  # For tables only: auto, bjd, bkjd, btjd, rjd or mjd. Set it when asked to.
  time_system: auto
  # For tables only: auto, flux, relative (around 0), ppt, ppm or mag. Set it when asked to.
  flux_unit: auto

times:
  # Take transit times from times files and Holczer's table, where there are any.
  use_tables: true
  # Search the light curve for transits that no table gives.
  search: true
  # A planet whose single transits are weaker than this is not searched for.
  min_snr: 5

detrend:
  # Points this near a sibling's transit are removed.
  sibling_window: 0.75
  # Points this near the target's transit are hidden from the trend fit.
  transit_window: 1.5
  # Outliers beyond this are removed, outside that window only.
  clip_sigma: 5
  # A table without quarter numbers is split at gaps longer than this many days,
  gap_days: 0.5
  # and at lasting jumps of this many times the scatter between neighbouring points.
  jump_sigma: 7

segments:
  # The data that are fitted. Keep it within detrend.transit_window.
  window: 1.0
  # A transit needs min_core_points within core_window, with one on each side of its centre.
  core_window: 0.5
  min_core_points: 3
  # It is dropped if the flux on either side, beyond 0.75 T14, is further than this from 1.
  baseline_sigma: 5
  # prefer_short (falling back to long for each epoch), long or short.
  cadence: prefer_short
  # Sub-exposure midpoints for exposures over 5 minutes.
  long_cadence_samples: 15

epochs:
  # A transit with points beyond this is fitted again without them.
  clip_sigma: 10
  sampling:
    # compiled or emcee. They sample the same posterior; emcee is far slower here.
    sampler: compiled
    walkers: 32
    # A run stops when b and T14 have this many effective samples,
    min_effective_samples: 400
    # and split R-hat across walkers is below this for every parameter.
    max_rhat: 1.05
    # A fit that gets this far is flagged as not converged.
    max_steps: 40000
    # A schedule of fixed length instead; see paper.yaml.
    fixed_schedule: null

fold:
  # An epoch is dropped if its density is off the catalog's by more than this factor,
  density_factor: 3
  # or its depth is under this fraction of the deepest.
  min_depth_fraction: 0.3

joint:
  # Each transit's residual scale is pulled towards the pooled one by this many points.
  nu0: 10
  # `all` pools every transit, as the paper does. On mixed cadences that inflates the scales of
  # long exposures, and so the errors; `cadence` pools each exposure time on its own.
  pool: all
  # As for the epochs. The effective samples are those of bdot and b2dot.
  sampling:
    sampler: emcee
    walkers: 32
    min_effective_samples: 1000
    max_rhat: 1.05
    max_steps: 40000
    fixed_schedule: null

synthetic:
  # Signal strengths L. As many nulls as systems_per_level are added.
  levels: [5, 10, 20, 30, 50]
  systems_per_level: 50
  # Systems in one job. It changes no number: lower it to spread over more cores.
  batch_size: 25
  population:
    # The nulls are the systems of this level without their drift.
    null_level: 10
    # Log-uniform, in days.
    period_range: [13.432, 44.773]
    # Uniform.
    b0_range: [0.07, 0.5]
    # Log-uniform.
    p_range: [0.01, 0.06]
    a_over_r_range: [30, 100]
    # Per year, of one sign. A draw that cannot reach its level within this is rejected.
    bdot_range: [0.01, 0.03]
    # A system has floor(baseline_days × duty_cycle / period) consecutive transits.
    baseline_days: 1460
    duty_cycle: 0.92
    # Each transit is sampled this often, over a window of this length.
    cadence_minutes: 1
    window_hours: 5
    # White noise per point.
    noise: 2.0e-4
    # Injected quadratic limb darkening.
    u1: 0.43
    u2: 0.38
  # Each centre is the truth plus a normal draw of sigma `offset`. Those of period, p and
  # density are fractions.
  priors:
    period_offset: 3.0e-5
    period_width: 1.0e-5
    p_offset: 0.03
    p_width: 0.02
    density_offset: 0.1
    density_width: 0.1
    b_offset: 0.05
    b_width: 0.2
    mid_time_width: 0.5
    bdot_width: 0.1

# The size of the demo's synthetic study.
demo:
  levels: [10, 30]
  systems_per_level: 3
