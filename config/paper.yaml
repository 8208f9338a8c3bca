# The paper's own samplers (sections 4.2 and 4.3): differential evolution, then emcee's stretch
# move for a fixed number of steps. Use with --configfile config/paper.yaml.
epochs:
  sampling:
    sampler: emcee
    walkers: 100
    fixed_schedule:
      population: 100
      generations: 750
      steps: 1500
      repeats: 3
      thin: 20
      burn_in: 0.25

joint:
  sampling:
    sampler: emcee
    walkers: 32
    fixed_schedule:
      # The paper gives no size for this optimisation, so it is that of the epochs.
      population: 100
      generations: 750
      steps: 200000
      repeats: 1
      # The paper states no thinning here. This is well below the autocorrelation time.
      thin: 20
      burn_in: 0.25
