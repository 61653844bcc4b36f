package dev.saltus.engine.simulation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * A random oscillator with switches, slides, roots and events, in one of many notations that all
 * mean the same. Its parameter is p, and {@code cost} is a state in units of its own.
 */
final class RandomHybridModel {
  static final double SPAN = 6;

  /**
   * How a model is written.
   *
   * @param units of x, y and z: a state's written value is its true one times this
   * @param timeUnit likewise for spans of time
   * @param order seeds the order of the states, or is 0
   * @param spelling seeds the spelling of each switch, or is 0 for the plainest
   */
  record Notation(List<Double> units, double timeUnit, double start, long order, long spelling) {
    static final Notation PLAIN = new Notation(List.of(1.0, 1.0, 1.0), 1, 0, 0, 0);

    double end() {
      return start + SPAN * timeUnit;
    }
  }

  private final Notation notation;
  private final Random random;
  private final Random spellings;

  private RandomHybridModel(long seed, Notation notation) {
    this.notation = notation;
    this.random = new Random(new Random(seed).nextLong());
    this.spellings = new Random(notation.spelling);
  }

  static Trial of(long seed, Notation notation) {
    return new RandomHybridModel(seed, notation).build();
  }

  private Trial build() {
    List<String> states = new ArrayList<>();
    states.add(state(0, "y + 0.3*" + term("x", "z")));
    states.add(state(1, "-p*x - 0.1*y + 0.5*sin(s) + " + term("y", "x")));
    states.add(state(2, "0.5*(x - z) + " + term("z", "y")));
    states.add("cost(0)' = (x + 0.5*z + %s)/%s".formatted(term("x", "y"), notation.timeUnit));
    if (notation.order != 0) {
      Collections.shuffle(states, new Random(notation.order));
    }
    states.addAll(
        List.of("p = 1", "s := (t - %s)/%s".formatted(notation.start, notation.timeUnit)));
    for (int i = 0; i < 3; i++) {
      states.add("%c := %c/%s".formatted('x' + i, 'X' + i, notation.units.get(i)));
    }
    Trial trial = new Trial(states.toArray(String[]::new));
    trial.scenario.startTime(notation.start);
    switch (random.nextInt(4)) {
      case 0 -> trial.when(above("x", "1.2*p"), "Y", "-0.7*Y");
      case 1 -> trial.when(above("s", "2*p"), "Z", "Z + " + notation.units.get(2));
      default -> {}
    }
    return trial;
  }

  private String state(int index, String rate) {
    double unit = notation.units.get(index);
    double initial = random.nextInt(4) == 0 ? 0 : 2 * random.nextDouble() - 1;
    return "%c(%s)' = %s*(%s)"
        .formatted('X' + index, initial * unit, unit / notation.timeUnit, rate);
  }

  /** A term in the rate of one variable. */
  private String term(String own, String other) {
    String level = "(%s*p)".formatted(0.05 + 0.5 * random.nextDouble());
    String gap = "(%s - %s)".formatted(own, level);
    String clipped = min(level, max("(-%s)".formatted(level), other));
    String term =
        switch (random.nextInt(11)) {
          case 0 -> "-0.6*" + sign(gap);
          case 1 -> choice(other, level, "0.4", "-0.3*" + own);
          case 2 -> "-0.5*" + abs(gap);
          case 3 -> clipped;
          case 4 -> "-%s*sqrt(%s)".formatted(sign(gap), abs(gap));
          case 5 -> choice("s", "5*" + level, "-" + own, "0.2");
          case 6 -> "0.2*atan2(%s, %s - 2)".formatted(gap, "0.1*" + other);
          case 7 ->
              spell("0.5*(abs(%1$s) < %2$s)", "0.5*(%3$s == %1$s)")
                  .formatted(other, level, clipped);
          case 8 -> "-0.5*sqrt(%s)".formatted(max(gap, "0"));
          case 9 -> "0.3*sin(%1$s)/%1$s".formatted(gap);
          default -> "0.2*cos(%s)".formatted(other);
        };
    return "(" + term + ")";
  }

  private String spell(String... ways) {
    return ways[notation.spelling == 0 ? 0 : spellings.nextInt(ways.length)];
  }

  private String above(String a, String b) {
    return spell("%1$s > %2$s", "%2$s <= %1$s", "not %1$s < %2$s", "3*(%1$s - %2$s) > 0")
        .formatted(a, b);
  }

  private String choice(String a, String b, String then, String otherwise) {
    return spell(
            "if(%1$s, %2$s, %3$s)", "(%3$s + (%1$s)*(%2$s - %3$s))", "if(not %1$s, %3$s, %2$s)")
        .formatted(above(a, b), "(" + then + ")", "(" + otherwise + ")");
  }

  private String sign(String a) {
    return spell(
            "sign(%1$s)", "if(%1$s > 0, 1, -1)", "((%1$s > 0) - (%1$s < 0))", "(-sign(-2*%1$s))")
        .formatted(a);
  }

  private String abs(String a) {
    return spell("abs(%1$s)", "max(%1$s, -%1$s)", "(%1$s*sign(%1$s))", "sqrt(%1$s^2)").formatted(a);
  }

  private String max(String a, String b) {
    return spell(
            "max(%1$s, %2$s)",
            "if(%1$s < %2$s, %2$s, %1$s)", "((%1$s + %2$s + abs(%1$s - %2$s))/2)")
        .formatted(a, b);
  }

  private String min(String a, String b) {
    return spell("min(%1$s, %2$s)", "(-max(-%1$s, -%2$s))", "if(%1$s <= %2$s, %1$s, %2$s)")
        .formatted(a, b);
  }
}
