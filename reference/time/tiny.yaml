# A question with one answer: nearly all of its time is start-up.
network: ieee33
generators: [{name: pv, buses: [18], max_kw: 5000}]
objectives: [hosting_kw]
