# The industrial batch polymerisation of Lucia, Andersson, Brandt, Diehl and Engell, with the constants, limits and
# weights of do-mpc's example. Masses are in kg and temperatures in K.
model:
  time_unit: h
  parameters: {enthalpy: 950, k0: 7}
  inputs:
    - {name: feed, min: 0, max: 30000}
    - {name: jacket_in, min: 333.15, max: 373.15}
    - {name: cooler_in, min: 333.15, max: 373.15}
  definitions:
    - {name: mass, expression: water + monomer + polymer}
    - {name: gel, expression: k0*(4 + 28*polymer/(monomer + polymer))}
    - {name: in_reactor, expression: gel*exp(-8500/(8.314*T))*monomer*(1 - 200/mass)}
    - {name: in_cooler, expression: gel*exp(-8500/(8.314*T_loop))*monomer*200/mass}
    - {name: wall, expression: 65*(17280*water + 3600*monomer + 360*polymer)/mass}
    - {name: gain, expression: 0.667*feed - in_reactor - in_cooler}
    - name: warming
      expression: (3*feed*(298.15 - T) - wall*(T - T_steel) - 1e5*(T - T_loop) + enthalpy*in_reactor)/(5*mass)
  states:
    - {name: water, initial: 10000, min: 0, derivative: 0.333*feed}
    - {name: monomer, initial: 853, min: 0, derivative: gain}
    - {name: polymer, initial: 26.5, min: 26, derivative: in_reactor + in_cooler}
    - {name: T, initial: 363.15, min: 361.15, max: 365.15, derivative: warming}
    - {name: T_steel, initial: 363.15, min: 298, max: 400, derivative: wall*(T - 2*T_steel + T_jacket)/18330}
    - name: T_jacket
      initial: 363.15
      min: 298
      max: 400
      derivative: 60*(jacket_in - T_jacket) + wall*(T_steel - T_jacket)/21000
    - name: T_loop
      initial: 308.15
      min: 288
      max: 400
      derivative: 100*(T - T_loop) - 3600*(T_loop - T_cooler) + enthalpy*in_cooler/1000
    - name: T_cooler
      initial: 308.15
      min: 288
      max: 400
      derivative: 100*(cooler_in - T_cooler) + 3.6e6*(T_loop - T_cooler)/4200
    - {name: fed, initial: 300, min: 0, max: 30000, derivative: feed}
    - name: T_adiabatic
      initial: 378.0468
      max: 382.15
      derivative: enthalpy*(gain - feed*monomer/mass)/(5*mass) + warming
control:
  run_for: 1.38888888889 # 100 samples of 50 s
  grid: {intervals: 20, end_time: 0.277777777778}
  integrator: {method: collocation, steps: 1}
  maximize: {sum: polymer, terminal: polymer}
  controls:
    feed: {previous: 0, move_weight: 2e-7}
    jacket_in: {previous: 363.15, move_weight: 0.004}
    cooler_in: {previous: 363.15, move_weight: 0.002}
  uncertain:
    - {name: enthalpy, values: [950, 1235, 665]}
    - {name: k0, values: [7, 9.1, 4.9]}
  loop: {plant: {integrator: {relative_tolerance: 1e-10}}}
