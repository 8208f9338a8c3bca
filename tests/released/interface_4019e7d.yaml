# The public interface of commit 4019e7d. format_2.tar.xz holds its stored names and keys.
names: Explanation InputError Result Sibling explain fit load
arguments:
  Result: summary epochs samples
  Sibling: period t0 duration depth times
  explain: results star_mass planet_masses siblings star_inclination projected_obliquity obliquity
    eccentricity next_year next_duration_err seed out progress
  fit: light_curve period t0 duration times siblings depth radius_ratio density b limb_darkening
    dilution exposure robust_only name config out progress
  load: folder
positional:
  Result: summary epochs samples
  explain: results
  fit: light_curve
  load: folder
attributes:
  Result: transits robust_samples plot
  Explanation: summary companions plot
flags:
  fit: --time-system --flux-unit --instrument --exposure --out --period --t0 --duration --koi --name
    --times --sibling --depth --radius-ratio --density --b --limb-darkening --dilution --robust-only
    --curved --seed --mirror --offline --configfile --set --quiet
  explain: --out --star-mass --seed --planet-mass --sibling --star-inclination --projected-obliquity
    --obliquity --eccentricity --next-year --next-duration-err
  simulate: --out --period --t0 --radius-ratio --density --b0 --bdot --b-wave --ttv --wave-period
    --days --cadence --noise --spots --seed
  forecast: --time-system --flux-unit --instrument --exposure --period --t0 --duration --depth
    --radius-ratio --b --json --observe --cadence --noise
checks: any_transit any_quarter cadences free_depth passbands flattening curvature depth_trend
  depth_season b0_prior centre
rules: all batch_summary batch_vet batch_vet_real catalog chain_figures comparison curved
  data_figures demo demo_result demo_star describe detrend download download_catalogs
  download_holczer download_light_curves download_limb_darkening download_star download_survey_batch
  download_survey_tables epochs explain explanation extended fold informed inject inject_real joint
  kepler kernels light_curve noise own_table page population priors regress sample segments star
  study study_figures summary survey survey_batch survey_catalog survey_download survey_page
  survey_plan survey_selection synthetic targets times validation vet vet_figure
keys: kois targets mirror offline seed year min_transits robust_only progress downloads.folder
  downloads.lightkurve_cache downloads.connect_timeout downloads.read_timeout downloads.attempts
  downloads.backoff downloads.mast downloads.mast_files downloads.exoplanet_archive downloads.vizier
  downloads.vizier_mirrors downloads.phoenix priors.density_width_cap priors.eccentricity_width
  priors.limb_darkening priors.limb_darkening_width priors.mid_time_width priors.bdot_width
  priors.wide_radius_width priors.wide_density_width priors.wide_b_width light_curve.flux_column
  light_curve.quality_bitmask light_curve.time_system light_curve.flux_unit times.use_tables
  times.search times.min_snr detrend.sibling_window detrend.transit_window detrend.clip_sigma
  detrend.gap_days detrend.jump_sigma segments.window segments.core_window segments.min_core_points
  segments.baseline_sigma segments.cadence segments.long_cadence_samples epochs.clip_sigma
  epochs.sampling.sampler epochs.sampling.walkers epochs.sampling.min_effective_samples
  epochs.sampling.max_rhat epochs.sampling.max_steps epochs.sampling.fixed_schedule
  fold.density_factor fold.min_depth_fraction joint.nu0 joint.pool joint.sampling.sampler
  joint.sampling.walkers joint.sampling.min_effective_samples joint.sampling.max_rhat
  joint.sampling.max_steps joint.sampling.fixed_schedule robust.window_days robust.clip_sigma
  robust.eccentricity_width robust.eccentric_width robust.eccentric_share robust.draws vet.sigma
  vet.survival_sigma vet.permutations curved.enabled curved.bic_margin survey.select.kois
  survey.select.false_positives survey.select.min_snr survey.select.min_period
  survey.select.max_period survey.select.min_radius survey.select.max_radius survey.cadence
  survey.false_discovery_rate survey.discard_files survey.batch_size survey.limits.seconds
  survey.limits.memory_mb explain.star_mass explain.planet_masses explain.star_inclination
  explain.projected_obliquity explain.obliquity explain.eccentricity explain.next_year
  explain.next_duration_err synthetic.levels synthetic.systems_per_level synthetic.nulls
  synthetic.real_noise synthetic.paper_chain synthetic.batch_size synthetic.population.null_level
  synthetic.population.period_range synthetic.population.b0_range synthetic.population.p_range
  synthetic.population.a_over_r_range synthetic.population.bdot_range
  synthetic.population.reaches_centre synthetic.population.baseline_days
  synthetic.population.duty_cycle synthetic.population.cadence_minutes
  synthetic.population.window_hours synthetic.population.noise synthetic.population.red_noise
  synthetic.population.red_noise_hours synthetic.population.seasonal_crowding
  synthetic.population.depth_trend_range synthetic.population.spot_crossings
  synthetic.population.timing_variation_minutes synthetic.population.u1 synthetic.population.u2
  synthetic.priors.period_offset synthetic.priors.period_width synthetic.priors.p_offset
  synthetic.priors.p_width synthetic.priors.density_offset synthetic.priors.density_width
  synthetic.priors.b_offset synthetic.priors.b_width synthetic.priors.mid_time_width
  synthetic.priors.bdot_width demo.levels demo.systems_per_level extended.negative.levels
  extended.negative.systems_per_level extended.negative.population.bdot_range
  extended.through_centre.levels extended.through_centre.systems_per_level
  extended.through_centre.population.b0_range extended.through_centre.population.bdot_range
  extended.through_centre.population.reaches_centre extended.long_cadence.levels
  extended.long_cadence.systems_per_level extended.long_cadence.nulls
  extended.long_cadence.population.cadence_minutes extended.long_cadence.population.window_hours
  extended.long_cadence.population.noise extended.red_noise.levels
  extended.red_noise.systems_per_level extended.red_noise.nulls
  extended.red_noise.population.red_noise extended.real_noise.levels
  extended.real_noise.systems_per_level extended.real_noise.nulls extended.real_noise.real_noise
  extended.real_noise.population.p_range extended.real_noise.population.duty_cycle
  extended.real_noise.population.cadence_minutes extended.real_noise.population.window_hours
  extended.real_noise.population.noise extended.white_noise.paper_chain
  extended.white_noise.batch_size extended.real_nulls.paper_chain extended.real_nulls.batch_size
  extended.real_nulls.levels extended.real_nulls.systems_per_level extended.real_nulls.nulls
  extended.real_nulls.real_noise extended.real_nulls.population.p_range
  extended.real_nulls.population.duty_cycle extended.real_nulls.population.cadence_minutes
  extended.real_nulls.population.window_hours extended.real_nulls.population.noise
  extended.real_nulls.population.null_level extended.real_nulls.population.b0_range
  extended.red_nulls.paper_chain extended.red_nulls.batch_size extended.red_nulls.levels
  extended.red_nulls.nulls extended.red_nulls.population.red_noise
  extended.red_nulls.population.null_level extended.spot_crossings.paper_chain
  extended.spot_crossings.batch_size extended.spot_crossings.levels
  extended.spot_crossings.systems_per_level extended.spot_crossings.nulls
  extended.spot_crossings.real_noise extended.spot_crossings.population.p_range
  extended.spot_crossings.population.duty_cycle extended.spot_crossings.population.cadence_minutes
  extended.spot_crossings.population.window_hours extended.spot_crossings.population.noise
  extended.spot_crossings.population.null_level extended.spot_crossings.population.b0_range
  extended.spot_crossings.population.spot_crossings extended.seasonal_crowding.paper_chain
  extended.seasonal_crowding.batch_size extended.seasonal_crowding.levels
  extended.seasonal_crowding.systems_per_level extended.seasonal_crowding.nulls
  extended.seasonal_crowding.real_noise extended.seasonal_crowding.population.p_range
  extended.seasonal_crowding.population.duty_cycle
  extended.seasonal_crowding.population.cadence_minutes
  extended.seasonal_crowding.population.window_hours extended.seasonal_crowding.population.noise
  extended.seasonal_crowding.population.null_level extended.seasonal_crowding.population.b0_range
  extended.seasonal_crowding.population.seasonal_crowding extended.depth_trend.paper_chain
  extended.depth_trend.batch_size extended.depth_trend.levels extended.depth_trend.systems_per_level
  extended.depth_trend.nulls extended.depth_trend.real_noise extended.depth_trend.population.p_range
  extended.depth_trend.population.duty_cycle extended.depth_trend.population.cadence_minutes
  extended.depth_trend.population.window_hours extended.depth_trend.population.noise
  extended.depth_trend.population.null_level extended.depth_trend.population.b0_range
  extended.depth_trend.population.depth_trend_range extended.weak_transits.paper_chain
  extended.weak_transits.batch_size extended.weak_transits.levels
  extended.weak_transits.systems_per_level extended.weak_transits.nulls
  extended.weak_transits.real_noise extended.weak_transits.population.p_range
  extended.weak_transits.population.duty_cycle extended.weak_transits.population.cadence_minutes
  extended.weak_transits.population.window_hours extended.weak_transits.population.noise
  extended.weak_transits.population.null_level extended.weak_transits.population.b0_range
  extended.weak_transits.population.period_range extended.weak_transits.population.a_over_r_range
  extended.weak_transits.population.bdot_range
  extended.weak_transits.population.timing_variation_minutes extended.few_transits.paper_chain
  extended.few_transits.batch_size extended.few_transits.levels
  extended.few_transits.systems_per_level extended.few_transits.nulls
  extended.few_transits.real_noise extended.few_transits.population.p_range
  extended.few_transits.population.duty_cycle extended.few_transits.population.cadence_minutes
  extended.few_transits.population.window_hours extended.few_transits.population.noise
  extended.few_transits.population.null_level extended.few_transits.population.b0_range
  extended.few_transits.population.period_range extended.few_transits.population.a_over_r_range
  extended.few_transits.population.bdot_range extended.crossing.paper_chain
  extended.crossing.batch_size extended.crossing.levels extended.crossing.systems_per_level
  extended.crossing.nulls extended.crossing.population.b0_range
  extended.crossing.population.bdot_range extended.crossing.population.reaches_centre
  extended.grazing.paper_chain extended.grazing.batch_size extended.grazing.levels
  extended.grazing.systems_per_level extended.grazing.nulls extended.grazing.population.null_level
  extended.grazing.population.b0_range extended.grazing.population.p_range
  extended.grazing.population.bdot_range extended.grazing.population.noise
  extended.grazing.population.cadence_minutes
