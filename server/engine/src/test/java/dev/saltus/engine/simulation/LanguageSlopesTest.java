package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.Trial.last;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.Flattener;
import dev.saltus.engine.language.ModelSource;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.language.TableSpec.Interpolation;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Derivatives of random models that use each feature, against central differences. */
class LanguageSlopesTest {
  private static final double END = 3.77;
  private static final double STEP = 1e-5;
  private static final double[] NONE = {};

  /** Draws a model. */
  private interface Family {
    Trial make(Random random);
  }

  private static void checkSlopes(
      long seed, Family family, boolean byAdjoint, String... parameters) {
    Supplier<Trial> fresh =
        () ->
            family.make(new Random(seed)).with(IntegratorSpec.DEFAULT.withRelativeTolerance(1e-12));
    Simulator.Outcome outcome = fresh.get().until(END, parameters);
    Plant plant = fresh.get().plant(new Faults());
    for (String name : parameters) {
      double value = plant.frame()[plant.parameterSlots().getOrDefault(name, -1)];
      double[] ends = new double[2];
      for (int side = 0; side < 2; side++) {
        Trial shifted = fresh.get();
        shifted.scenario.parameter(name, value + (2 * side - 1) * STEP);
        ends[side] = last(shifted.until(END), "x");
      }
      double expected = (ends[1] - ends[0]) / (2 * STEP);
      double allowed = 2e-5 * (1 + Math.abs(expected));
      assertThat(outcome.sensitivity("x", name)).as(name).isCloseTo(expected, within(allowed));
      if (byAdjoint) {
        assertThat(fresh.get().adjointSlope(END, "x", name))
            .as(name)
            .isCloseTo(expected, within(allowed));
      }
    }
  }

  private static Trial oscillator(Random random, String force) {
    return new Trial(
        "a = " + (0.7 + random.nextDouble()),
        "b = " + (0.3 + random.nextDouble()),
        "x(" + random.nextDouble() + ")' = v",
        "v(1)' = -3*x - 0.1*v + " + force);
  }

  private static double[] rising(Random random, int count) {
    double[] points = random.doubles(count, 0.1, 0.8).toArray();
    points[0] = -1;
    Arrays.parallelPrefix(points, Double::sum);
    return points;
  }

  @Property(tries = 12, seed = "1")
  void tablesOfOneVariable(@ForAll long seed, @ForAll Interpolation between) {
    Family family =
        random ->
            oscillator(random, "f(a*x) + interp(t, [0, 1, 2.5], [b, 0, a*b])")
                .table("f", between, rising(random, 6), NONE, random.doubles(6).toArray());
    checkSlopes(seed, family, true, "a", "b", "f[3]");
  }

  @Property(tries = 9, seed = "2")
  void tablesOfTwoVariables(@ForAll long seed, @ForAll Interpolation between) {
    Family family =
        random ->
            oscillator(random, "f(a*x, sin(b*t))")
                .table(
                    "f",
                    between,
                    rising(random, 5),
                    rising(random, 4),
                    random.doubles(20).toArray());
    checkSlopes(seed, family, true, "a", "b", "f[3,3]");
  }

  @Property(tries = 10, seed = "3")
  void floorsAndTimedEvents(@ForAll long seed) {
    Family family =
        random ->
            oscillator(random, "0.3*round(2*a*x) + mod(t, b) + clamp(v, -b, a)")
                .timed(List.of("b"), "a", "", "v", "v + x");
    checkSlopes(seed, family, true, "a", "b");
  }

  @Property(tries = 12, seed = "5")
  void delaysOfStatesInputsAndEachOther(@ForAll long seed) {
    Family family =
        random ->
            oscillator(
                    random,
                    "delay(u * w, a) + 0.4*delay(abs(v) + delay(x, b), a/2) + if(delay(v, b) > 0, b, 0)")
                .input(
                    "u",
                    new Signal.Samples(
                        rising(random, 8), random.doubles(8).toArray(), random.nextBoolean()))
                .input("w", new Signal.Formula("cos(b*t)"))
                .when("x < -0.1", "v", "v/2");
    checkSlopes(seed, family, true, "a", "b");
  }

  @Property(tries = 8, seed = "4")
  void arraysOfComponentsWithAMassMatrix(@ForAll long seed) {
    checkSlopes(seed, LanguageSlopesTest::coupledMasses, true, "a", "cart[2].k");
  }

  /** Each cart stiffens in a mode of its own, and feels the acceleration of the other. */
  private static Trial coupledMasses(Random random) {
    ModelSpec.Builder cart =
        new Trial(
                "k = " + (1 + random.nextDouble()),
                "p(" + random.nextDouble() + ")' = v",
                "v(1)' = push - k*p")
            .mode("soft")
            .mode("stiff", "v", "push - 2*k*p")
            .change("soft", "stiff", "p > 0.6")
            .change("stiff", "soft", "p < 0.2")
            .model
            .input("push");
    ModelSource.Component carts =
        new ModelSource.Component(
            "cart[i]",
            "cart",
            Map.of(),
            Map.of(),
            Map.of("push", "-0.2*i*a*der(cart[3-i].v)"),
            Map.of(),
            "",
            Origin.NONE);
    ModelSpec whole =
        new Trial("a = " + random.nextDouble(), "x(0)' = sum(i in 1..2, i*cart[i].p)")
            .model.build();
    ModelSource source =
        source(
            whole,
            "model",
            List.of(new ModelSource.Each<>("i in 1..2", carts)),
            Map.of("cart", source(cart.build(), "cart", List.of(), Map.of())));
    return new Trial(Flattener.flatten(source, Map.of(), Trial.COMPILER.limits(), new Faults()));
  }

  private static ModelSource source(
      ModelSpec own,
      String path,
      List<ModelSource.Each<ModelSource.Component>> components,
      Map<String, ModelSource> types) {
    return new ModelSource(
        path,
        own.parameters(),
        Map.of(),
        Map.of(),
        List.of(),
        List.of(),
        once(own.inputs()),
        List.of(),
        once(own.states()),
        List.of(),
        own.modes(),
        once(own.events()),
        components,
        types,
        OptionalDouble.empty());
  }

  private static <T> List<ModelSource.Each<T>> once(List<T> declarations) {
    return declarations.stream()
        .map(declaration -> new ModelSource.Each<>("", declaration))
        .toList();
  }
}
