# What commit 156cc7d (version 0.4.0) added to the public interface, and the whole signature of each
# function that changed. format_3_tois.tar.xz holds its stored names and keys.
names: ""
arguments:
  fit: light_curve period t0 duration times siblings depth radius_ratio density b limb_darkening
    dilution exposure time_system columns robust_only name simulated config out progress
attributes:
  Result: latex
flags: {}
rules: download_survey_toi_tables survey_toi survey_toi_catalog survey_toi_download survey_toi_page
  survey_toi_plan survey_toi_ranking survey_toi_selection
keys: survey.select.tois survey.select.min_baseline survey.select.max_planets
  survey.select.max_gigabytes
