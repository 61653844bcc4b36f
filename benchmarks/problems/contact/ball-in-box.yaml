# An elastic ball follows a circle faster than its thrust can turn it, so it must use the walls (nosnoc).
model:
  inputs: [{name: fx}, {name: fy}]
  definitions:
    - {name: angle, expression: pi/4 - 3*pi*t}
    - {name: position_error, expression: (x - sin(angle))^2 + (y - cos(angle))^2}
    - {name: velocity_error, expression: (vx + 3*pi*cos(angle))^2 + (vy - 3*pi*sin(angle))^2}
  states:
    - {name: x, initial: sin(pi/4), derivative: vx}
    - {name: y, initial: cos(pi/4), derivative: vy}
    - {name: vx, initial: -3*pi*cos(pi/4), derivative: fx}
    - {name: vy, initial: 3*pi*sin(pi/4), derivative: fy}
  events:
    - {name: bottom, when: y <= -1.05, reset: {vy: -vy}}
    - {name: right, when: x >= 1.1, reset: {vx: -vx}}
    - {name: top, when: y >= 1.15, reset: {vy: -vy}}
    - {name: left, when: x <= -1.2, reset: {vx: -vx}}
optimize:
  grid: {intervals: 40, end_time: 1.3333333333333333}
  minimize: {integral: position_error + velocity_error}
  path_constraints: [fx^2 + fy^2 <= 2500]
