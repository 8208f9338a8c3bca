# The public interface of commit 2f9de74. Later releases add to it, and take nothing away.
names: InputError Result Sibling fit
arguments:
  fit: light_curve period t0 duration times siblings depth radius_ratio density b limb_darkening name
    config out progress
  Sibling: period t0 duration depth times
  Result: summary epochs samples
flags:
  fit: --time-system --flux-unit --out --period --t0 --duration --koi --name --times --sibling --depth
    --radius-ratio --density --b --limb-darkening --curved --seed --mirror --offline --configfile
    --set --quiet
  simulate: --out --period --t0 --radius-ratio --density --b0 --bdot --b-wave --ttv --wave-period
    --days --cadence --noise --spots --seed
  forecast: --time-system --flux-unit --period --t0 --duration --depth --radius-ratio --b --observe
    --cadence --noise --json
rules: all demo_star demo_result demo download_catalogs download_light_curves download_holczer download_limb_darkening
  download validation extended kernels epochs fold regress joint vet catalog sample kepler describe
  own_table targets light_curve times detrend segments priors page population inject inject_real batch_summary
  study study_figures comparison synthetic curved data_figures chain_figures vet_figure summary
keys: kois targets mirror offline seed year min_transits downloads.folder downloads.lightkurve_cache
  downloads.connect_timeout downloads.read_timeout downloads.attempts downloads.backoff downloads.mast
  downloads.mast_files downloads.exoplanet_archive downloads.vizier downloads.phoenix priors.density_width_cap
  priors.eccentricity_width priors.limb_darkening priors.limb_darkening_width priors.mid_time_width
  priors.bdot_width priors.wide_radius_width priors.wide_density_width priors.wide_b_width light_curve.flux_column
  light_curve.quality_bitmask light_curve.time_system light_curve.flux_unit times.use_tables times.search
  times.min_snr detrend.sibling_window detrend.transit_window detrend.clip_sigma detrend.gap_days
  detrend.jump_sigma segments.window segments.core_window segments.min_core_points segments.baseline_sigma
  segments.cadence segments.long_cadence_samples epochs.clip_sigma epochs.sampling.sampler epochs.sampling.walkers
  epochs.sampling.min_effective_samples epochs.sampling.max_rhat epochs.sampling.max_steps epochs.sampling.fixed_schedule
  fold.density_factor fold.min_depth_fraction joint.nu0 joint.pool joint.sampling.sampler joint.sampling.walkers
  joint.sampling.min_effective_samples joint.sampling.max_rhat joint.sampling.max_steps joint.sampling.fixed_schedule
  vet.sigma vet.survival_sigma vet.permutations curved.enabled curved.bic_margin synthetic.levels
  synthetic.systems_per_level synthetic.nulls synthetic.real_noise synthetic.batch_size synthetic.population.null_level
  synthetic.population.period_range synthetic.population.b0_range synthetic.population.p_range synthetic.population.a_over_r_range
  synthetic.population.bdot_range synthetic.population.reaches_centre synthetic.population.baseline_days
  synthetic.population.duty_cycle synthetic.population.cadence_minutes synthetic.population.window_hours
  synthetic.population.noise synthetic.population.red_noise synthetic.population.red_noise_hours synthetic.population.u1
  synthetic.population.u2 synthetic.priors.period_offset synthetic.priors.period_width synthetic.priors.p_offset
  synthetic.priors.p_width synthetic.priors.density_offset synthetic.priors.density_width synthetic.priors.b_offset
  synthetic.priors.b_width synthetic.priors.mid_time_width synthetic.priors.bdot_width demo.levels
  demo.systems_per_level extended.negative.levels extended.negative.population.bdot_range extended.through_centre.levels
  extended.through_centre.systems_per_level extended.through_centre.population.b0_range extended.through_centre.population.bdot_range
  extended.through_centre.population.reaches_centre extended.long_cadence.levels extended.long_cadence.systems_per_level
  extended.long_cadence.nulls extended.long_cadence.population.cadence_minutes extended.long_cadence.population.window_hours
  extended.long_cadence.population.noise extended.red_noise.levels extended.red_noise.nulls extended.red_noise.population.red_noise
  extended.real_noise.levels extended.real_noise.systems_per_level extended.real_noise.nulls extended.real_noise.real_noise
  extended.real_noise.population.p_range extended.real_noise.population.duty_cycle extended.real_noise.population.cadence_minutes
  extended.real_noise.population.window_hours extended.real_noise.population.noise
