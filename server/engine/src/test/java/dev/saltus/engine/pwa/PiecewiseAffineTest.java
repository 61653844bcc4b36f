package dev.saltus.engine.pwa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linearization.Plants;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.Guard.HalfSpace;
import dev.saltus.engine.pwa.Guard.Range;
import dev.saltus.engine.pwa.PiecewiseAffine.Piece;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Termination;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PiecewiseAffineTest {
  private static final List<String> NAMES = List.of("x", "y", "z");

  private static ModelSpec model(List<Piece> pieces, double period) {
    ModelSpec shape = Plants.states("x", "1", "", "y", "0", "", "z", "0", "").build();
    return new PiecewiseAffine(List.of(), pieces, period).replaceDynamics(shape, List.of());
  }

  private static Piece piece(
      Map<String, Range> ranges, List<HalfSpace> halves, double dx, double dy) {
    double[][] laws = {{0, 0, 0, dx}, {0, 0, 0, dy}, {0, 0, 0, 0}};
    return new Piece(new Guard("", Map.of(), ranges, halves), new AffineMap(laws, 3));
  }

  private static HalfSpace half(double max, double... normal) {
    Map<String, Double> coefficients = new TreeMap<>();
    IntStream.range(0, normal.length).forEach(j -> coefficients.put(NAMES.get(j), normal[j]));
    return new HalfSpace(coefficients, max);
  }

  /** The first law, and then whether each domain is left. */
  private static Kernel lookup(List<Piece> pieces) {
    Faults faults = new Faults();
    Plant plant = Plants.plant(model(pieces, 0), Map.of(), faults);
    faults.throwIfAny();
    return Plants.COMPILER.values(
        Stream.concat(Stream.of(plant.laws().get(0)), plant.events().stream().map(Event::condition))
            .toList());
  }

  /** The first law at a point, or -1 outside the partition. */
  private static double at(Kernel kernel, double... point) {
    double[] output = kernel.newOutput();
    kernel.evaluate(new double[] {0, 0, 0, point[0], point[1], point[2]}, output);
    return Arrays.stream(output, 1, kernel.pattern().rows()).sum() > 0 ? -1 : output[0];
  }

  private static boolean holds(Guard guard, double[] point) {
    return guard.halfSpaces().stream()
        .allMatch(
            half ->
                half.coefficients().entrySet().stream()
                        .mapToDouble(e -> e.getValue() * point[NAMES.indexOf(e.getKey())])
                        .sum()
                    <= half.max());
  }

  private static void assertAgreesWithAScan(List<Piece> pieces, Random random) {
    Kernel kernel = lookup(pieces);
    for (int trial = 0; trial < 300; trial++) {
      double[] point = random.doubles(3, -3, 3).map(v -> v * Math.abs(v)).toArray();
      int first =
          IntStream.range(0, pieces.size())
              .filter(p -> holds(pieces.get(p).guard(), point))
              .findFirst()
              .orElse(-1);
      assertThat(at(kernel, point)).as("the piece at %s", Arrays.toString(point)).isEqualTo(first);
    }
  }

  @Property(tries = 12, seed = "1")
  void findsTheNearestOfSomeCentres(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 3) int dimensions) {
    Random random = new Random(seed);
    List<double[]> centres =
        Stream.generate(() -> random.doubles(dimensions, -2, 2).toArray())
            .limit(2 + random.nextInt(20))
            .toList();
    List<Piece> pieces = new ArrayList<>();
    for (double[] own : centres) {
      List<HalfSpace> halves = new ArrayList<>();
      for (double[] other : centres) {
        if (!Arrays.equals(own, other)) {
          double[] normal =
              IntStream.range(0, dimensions).mapToDouble(j -> other[j] - own[j]).toArray();
          halves.add(
              half(
                  IntStream.range(0, dimensions)
                      .mapToDouble(j -> normal[j] * (other[j] + own[j]) / 2)
                      .sum(),
                  normal));
        }
      }
      pieces.add(piece(Map.of(), halves, pieces.size(), 0));
    }

    assertThat(lookup(pieces).pattern().rows()).as("no gap between the cells").isEqualTo(1);
    assertAgreesWithAScan(pieces, random);
  }

  @Property(tries = 25, seed = "2")
  void prefersTheFirstOfOverlappingPiecesAndSeesHoles(@ForAll long seed) {
    Random random = new Random(seed);
    List<Piece> pieces = new ArrayList<>();
    for (int p = 0; p < 5; p++) {
      // Each reaches further along z than those before, so that none is hidden.
      List<HalfSpace> halves = new ArrayList<>(List.of(half(p, 0, 0, 1)));
      for (int f = random.nextInt(5); f >= 0; f--) {
        halves.add(
            half(0.2 + 3 * random.nextDouble(), random.nextGaussian(), random.nextGaussian()));
      }
      pieces.add(piece(Map.of(), halves, p, 0));
    }

    assertAgreesWithAScan(pieces, random);
  }

  private static List<Piece> grid(int side) {
    List<Piece> pieces = new ArrayList<>();
    for (int p = 0; p < side * side; p++) {
      int i = p / side;
      int j = p % side;
      pieces.add(
          piece(Map.of("x", new Range(i, i + 1), "y", new Range(j, j + 1)), List.of(), p, 0));
    }
    return pieces;
  }

  @Test
  void theWorkOfALookupHardlyGrowsWithThePieces() {
    Kernel small = lookup(grid(30));
    Kernel large = lookup(grid(120));

    for (int i = 0; i < 120; i++) {
      assertThat(at(large, i + 0.5, 119.5 - i, 0)).isEqualTo(i * 120 + 119 - i);
    }
    assertThat(at(large, 77, 5, 0)).as("on a corner").isEqualTo(76 * 120 + 4);
    assertThat(large.operations()).isLessThan(2 * small.operations());
  }

  @Test
  void aSharedFaceBelongsToTheFirstPiece() {
    Map<String, Range> above = Map.of("x", new Range(0, Plants.INFINITY));
    Map<String, Range> below = Map.of("x", new Range(-Plants.INFINITY, 0));

    assertThat(
            at(
                lookup(List.of(piece(above, List.of(), 7, 0), piece(below, List.of(), 8, 0))),
                0,
                0,
                0))
        .isEqualTo(7);
    assertThat(
            at(
                lookup(List.of(piece(below, List.of(), 7, 0), piece(above, List.of(), 8, 0))),
                0,
                0,
                0))
        .isEqualTo(7);
  }

  @Test
  void crossingsAreLocatedAndCarriedIntoDerivatives() {
    List<Piece> roundASquare =
        List.of(
            piece(Map.of(), List.of(half(0, -1, 1), half(0, -1, -1)), 0, 1),
            piece(Map.of(), List.of(half(0, 1, -1), half(0, -1, -1)), -1, 0),
            piece(Map.of(), List.of(half(0, 1, -1), half(0, 1, 1)), 0, -1),
            piece(Map.of(), List.of(), 1, 0));

    var outcome = Plants.simulate(model(roundASquare, 0), Map.of(), 8.5, "x");

    assertThat(outcome.run().events().stream().mapToDouble(Occurrence::time).toArray())
        .containsExactly(new double[] {1, 3, 5, 7}, within(1e-9));
    // A lap takes 8 x, so y = t - 8 x.
    assertThat(outcome.sensitivity("y", "x")).isCloseTo(-8, within(1e-8));
  }

  @Test
  void aRunThatLeavesThePartitionSaysWhere() {
    Piece first = piece(Map.of("x", new Range(0, 2)), List.of(), 1, 0);
    Piece beyondAGap = piece(Map.of("x", new Range(3, 9)), List.of(), 1, 0);

    Termination atTheEnd = Plants.simulate(model(List.of(first), 0), Map.of(), 5).termination();
    Termination inAGap =
        Plants.simulate(model(List.of(first, beyondAGap), 0), Map.of(), 5).termination();

    assertThat(atTheEnd.reason()).isEqualTo(Termination.Reason.DOMAIN_ERROR);
    assertThat(atTheEnd.detail()).contains("x left the partition, which ends at 2");
    assertThat(inAGap.detail()).contains("At t = 1,", "no piece holds");
  }

  @Test
  void refusesPiecesThatNeverHold() {
    Piece everywhere = piece(Map.of(), List.of(), 0, 0);
    Piece empty = piece(Map.of(), List.of(half(-1, 1, 1), half(-1, -1, -1)), 0, 0);

    assertThatThrownBy(() -> lookup(List.of(everywhere, everywhere)))
        .hasMessageContaining("pieces[1]: it never holds");
    assertThatThrownBy(() -> lookup(List.of(empty)))
        .hasMessageContaining("pieces[0]: its guard leaves no room");
  }
}
