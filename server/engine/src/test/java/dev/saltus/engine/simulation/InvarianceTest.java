package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.simulation.RandomHybridModel.Notation;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;

/** Values and derivatives do not depend on how a model is written. Raise the tries to search. */
@PropertyDefaults(tries = 12, shrinking = ShrinkingMode.OFF)
class InvarianceTest {
  private static final List<Double> SAME_UNITS = Notation.PLAIN.units();

  @Property(seed = "1")
  void inOtherUnits(@ForAll long seed) {
    List<Double> units =
        new Random(seed).doubles(4, -6, 6).mapToObj(power -> Math.pow(10, power)).toList();
    assertSameAsPlain(seed, new Notation(units.subList(0, 3), units.get(3), 0, 0, 0));
  }

  @Property(seed = "2")
  void atAnotherTime(@ForAll long seed) {
    Random random = new Random(seed);
    double start = Math.pow(10, 5 * random.nextDouble()) * (random.nextBoolean() ? 1 : -1);
    assertSameAsPlain(seed, new Notation(SAME_UNITS, 1, start, 0, 0));
  }

  @Property(seed = "3")
  void withTheStatesInAnotherOrder(@ForAll long seed) {
    assertSameAsPlain(seed, new Notation(SAME_UNITS, 1, 0, seed | 1, 0));
  }

  @Property(seed = "4")
  void withTheSwitchesSpeltOtherwise(@ForAll long seed) {
    assertSameAsPlain(seed, new Notation(SAME_UNITS, 1, 0, 0, seed | 1));
  }

  private static void assertSameAsPlain(long seed, Notation notation) {
    Simulator.Outcome plain =
        RandomHybridModel.of(seed, Notation.PLAIN).until(RandomHybridModel.SPAN, "p");
    // Interacting slides have no one motion, and a grazing contact no derivative.
    Assume.that(plain.termination().usable() && plain.run().warnings().isEmpty());
    OutcomeAssert other =
        assertUsable(RandomHybridModel.of(seed, notation).until(notation.end(), "p"));
    for (String name : List.of("x", "y", "z", "cost")) {
      double value = Trial.last(plain, name);
      double slope = plain.sensitivity(name, "p");
      other
          .ends(name, value, 1e-6 * (1 + Math.abs(value)))
          .slope(name, "p", slope, 1e-5 * (1 + Math.abs(slope)));
    }
    double slope = plain.sensitivity("cost", "p");
    assertThat(RandomHybridModel.of(seed, notation).adjointSlope(notation.end(), "cost", "p"))
        .as("adjoint")
        .isCloseTo(slope, within(1e-5 * (1 + Math.abs(slope))));
  }
}
