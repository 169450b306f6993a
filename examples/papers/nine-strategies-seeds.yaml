# Diaaeldin et al., Energies 12, 2019, Tables 8 and 9: reconfiguration alone by its random exchange, with a population
# of 2 for 10 iterations, over 30 seeds. Headroom's other three methods stand where the paper has GA, HSA and MHM.
network: ieee33
switching: static
objectives: [loss_kw]
search: {population: 2, generations: 10, reconfiguration: random-exchange}
campaign:
  network: [ieee33, taiwan83]
  search.method: [dc-hss, nsga2, mopso, momvo]
  search.seed: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30]
