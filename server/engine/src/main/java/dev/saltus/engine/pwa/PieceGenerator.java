package dev.saltus.engine.pwa;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Scope;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.PiecewiseAffine.Piece;
import dev.saltus.engine.pwa.SearchTree.Region;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks affine pieces and builds their dynamics: a tree finds the piece, tables its matrices. */
public final class PieceGenerator implements ModelSpec.Generator {
  private static final String PATH = "model.piecewise_affine";

  /** The share of its width by which a state may pass the partition's end, as an optimum may. */
  public static final double SLACK = 1e-6;

  /** The guards, ready for any number of plants. */
  private record Index(GuardReader guards, Polyhedron box, SearchTree tree) {}

  private final PiecewiseAffine dynamics;
  private final List<Piece> pieces;
  private final ModelSpec model;
  private @Nullable Index index;

  PieceGenerator(PiecewiseAffine dynamics, ModelSpec model) {
    this.dynamics = dynamics;
    this.pieces = dynamics.pieces();
    this.model = model;
  }

  @Override
  public synchronized ModelSpec.@Nullable Generated generate(Scope scope, Faults faults) {
    index = index == null ? index(faults) : index;
    if (index == null) {
      return null;
    }
    List<String> columns =
        Stream.concat(
                model.states().stream().map(ModelSpec.State::name), dynamics.inputs().stream())
            .toList();
    List<Node> variables = resolve(index.guards.variables, scope);
    PointLocation walk = new PointLocation(index.tree, variables, scope);
    Node piece = walk.ofLeaf(leaf -> leaf.piece);
    List<Node> arguments = resolve(columns, scope);
    List<Node> laws =
        IntStream.range(0, model.states().size())
            .mapToObj(row -> law(row, piece, arguments, scope.graph()))
            .toList();
    List<ModelSpec.Domain> domains = ends(index, variables, scope.graph());
    Node covered = walk.ofLeaf(branch -> branch.isCovered ? 1 : 0);
    if (!covered.is(1)) {
      domains.add(new ModelSpec.Domain(covered, "the state left the partition: no piece holds"));
    }
    return new ModelSpec.Generated(laws, dynamics.samplePeriod() != 0, domains);
  }

  /** A name that could not be declared has had its fault noted. */
  private static List<Node> resolve(List<String> names, Scope scope) {
    Graph graph = scope.graph();
    return names.stream()
        .map(
            name ->
                name.equals(GuardReader.MODE)
                    ? graph.variable(Plant.MODE_SLOT)
                    : Objects.requireNonNullElse(scope.resolve(name), graph.constant(Double.NaN)))
        .toList();
  }

  private @Nullable Index index(Faults faults) {
    checkInputs(faults);
    if (pieces.isEmpty()) {
      faults.add(PATH + ".pieces", "give at least one piece");
    }
    GuardReader guards = new GuardReader(model, pieces.stream().map(Piece::guard).toList(), faults);
    List<Region> regions = new ArrayList<>();
    for (int p = 0; p < pieces.size() && !faults.isFull(); p++) {
      Budget.stopIfInterrupted();
      regions.add(guards.read(p, pieces.get(p).guard(), field(p)));
      checkWholeStates(p, faults);
    }
    if (!faults.isEmpty()) {
      return null;
    }
    Polyhedron box = around(regions, guards);
    SearchTree tree = new SearchTree(regions, box);
    if (!tree.isComplete()) {
      faults.add(PATH + ".pieces", "the guards cross one another too often to be searched quickly");
      return null;
    }
    BitSet used = new BitSet();
    tree.branches.stream()
        .filter(b -> b.test == null && b.isCovered)
        .forEach(b -> used.set(b.piece));
    for (int p = used.nextClearBit(0); p < pieces.size(); p = used.nextClearBit(p + 1)) {
      faults.add(field(p), "it never holds, since earlier pieces cover all of its guard");
    }
    return faults.isEmpty() ? new Index(guards, box, tree) : null;
  }

  private void checkInputs(Faults faults) {
    List<String> known = model.inputs().stream().map(ModelSpec.Input::name).toList();
    Set<String> seen = new HashSet<>();
    for (int j = 0; j < dynamics.inputs().size() && !faults.isFull(); j++) {
      String name = dynamics.inputs().get(j);
      if (!known.contains(name)) {
        faults.add(PATH + ".inputs[" + j + "]", Words.unknown("input", name, known));
      } else if (!seen.add(name)) {
        faults.add(PATH + ".inputs[" + j + "]", Words.quote(name) + " is listed twice");
      }
    }
  }

  private void checkWholeStates(int piece, Faults faults) {
    AffineMap laws = pieces.get(piece).laws();
    for (int i = 0; i < model.states().size() && dynamics.samplePeriod() == 0; i++) {
      ModelSpec.State state = model.states().get(i);
      if (state.type() != ModelSpec.Type.REAL
          && Stream.of(laws.a(i), laws.b(i), new double[] {laws.c(i)})
              .flatMapToDouble(Arrays::stream)
              .anyMatch(entry -> entry != 0)) {
        faults.add(
            field(piece),
            Words.quote(state.name()) + " holds whole numbers, so its derivative must be 0");
      }
    }
  }

  private static String field(int piece) {
    return PATH + ".pieces[" + piece + "]";
  }

  /** The least box that holds all regions. The tree extends the outermost pieces beyond it. */
  private static Polyhedron around(List<Region> regions, GuardReader guards) {
    Polyhedron box = Polyhedron.everywhere(guards.variables.size());
    for (int j = 0; j < box.min.length; j++) {
      int axis = j;
      if (guards.isReal(j)) {
        box.min[j] = regions.stream().mapToDouble(r -> r.shape().min[axis]).min().orElseThrow();
        box.max[j] = regions.stream().mapToDouble(r -> r.shape().max[axis]).max().orElseThrow();
      }
    }
    return box;
  }

  private Node law(int row, Node piece, List<Node> arguments, Graph graph) {
    Node sum = graph.constant(0);
    for (int j = 0; j <= arguments.size(); j++) {
      int column = j;
      double[] table = pieces.stream().mapToDouble(p -> p.laws().entry(row, column)).toArray();
      Node entry = PointLocation.entry(graph, table, piece);
      sum = graph.add(sum, j < arguments.size() ? graph.multiply(entry, arguments.get(j)) : entry);
    }
    return sum;
  }

  private static List<ModelSpec.Domain> ends(Index index, List<Node> variables, Graph graph) {
    List<ModelSpec.Domain> domains = new ArrayList<>();
    for (int j = 0; j < variables.size(); j++) {
      double min = index.box.min[j];
      double max = index.box.max[j];
      String left = index.guards.variables.get(j) + " left the partition, which ";
      for (double end : new double[] {min, max}) {
        if (Double.isFinite(end)) {
          double slack =
              SLACK * (Double.isFinite(max - min) ? max - min : Math.max(1, Math.abs(end)));
          Node inside =
              end == min
                  ? graph.apply(Op.AT_LEAST, variables.get(j), graph.constant(min - slack))
                  : graph.apply(Op.AT_LEAST, graph.constant(max + slack), variables.get(j));
          String message = left + (end == min ? "begins at " : "ends at ") + Words.number(end);
          domains.add(new ModelSpec.Domain(inside, message));
        }
      }
    }
    return domains;
  }
}
