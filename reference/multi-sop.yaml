# The least loss with one DC link among the ends of the four feeders.
network: ieee33
limits: {voltage_pu: [0.95, 1.05]}
switching: none
multi_sops: {sites: [[18, 22, 25, 33]], max_kva: 1000, loss_factor: 0.02}
objectives: [loss_kw]
