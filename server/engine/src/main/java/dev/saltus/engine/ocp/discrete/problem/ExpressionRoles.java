package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Relation;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.ConstraintSpec;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A problem's expressions by their role, for the analysis of its convexity. */
public final class ExpressionRoles {
  /** One relation of a constraint. */
  record NamedRelation(String name, Relation relation) {}

  /** The terms of the objective, as a minimisation. */
  final Node terminal;

  final Node integral;
  final Node sum;

  /** The laws, the algebraic equations and the initial values. */
  final List<Node> dynamics = new ArrayList<>();

  /** Functions that constraints hold at or below zero. An equality has two. */
  final List<Node> excesses = new ArrayList<>();

  final List<NamedRelation> hardPath = new ArrayList<>();

  /** The nodes under all of these, arguments first. */
  final List<Node> order;

  private final ControlProblem problem;
  private final List<DiscreteInput> inputs;

  /** A problem with faults, or with no discrete inputs, is not read. */
  ExpressionRoles(ControlProblem problem, List<DiscreteInput> inputs, boolean read) {
    this.problem = problem;
    this.inputs = inputs;
    Plant plant = problem.plant();
    ControlSpec.Objective objective = problem.spec().objective();
    terminal = cost(read ? objective.terminal() : "");
    integral = cost(read ? objective.integral() : "");
    sum = cost(read ? objective.sum() : "");
    if (read) {
      dynamics.addAll(plant.laws());
      dynamics.addAll(plant.residuals());
      dynamics.addAll(plant.initial());
      problem.spec().constraints().forEach(constraint -> add(constraint, true));
      problem.grid().phases().stream()
          .flatMap(phase -> phase.spec().constraints().stream())
          .forEach(constraint -> add(constraint, false));
    }
    List<Node> roots = new ArrayList<>(costs());
    roots.addAll(dynamics);
    roots.addAll(excesses);
    order = Node.inOrder(roots);
  }

  private Node cost(String text) {
    Graph graph = problem.plant().graph();
    Node node = text.isEmpty() ? graph.constant(0) : problem.plant().parse(text, "");
    return problem.isMaximized() ? graph.negate(node) : node;
  }

  private void add(ConstraintSpec constraint, boolean throughout) {
    problem
        .plant()
        .members(constraint.each(), "")
        .forEach(member -> add(constraint, member, throughout));
  }

  private void add(ConstraintSpec constraint, Origin member, boolean throughout) {
    Graph graph = problem.plant().graph();
    String name = constraint.name().isEmpty() ? constraint.expression() : constraint.name();
    for (Relation relation : problem.plant().parseRelations(constraint.expression(), "", member)) {
      excesses.add(graph.subtract(relation.lesser(), relation.greater()));
      if (relation.isEquality()) {
        excesses.add(graph.subtract(relation.greater(), relation.lesser()));
      }
      if (throughout
          && constraint.kind() == ControlSpec.Kind.PATH
          && constraint.weight().isEmpty()
          && constraint.quadraticWeight().isEmpty()) {
        hardPath.add(new NamedRelation(member.annotate(Words.brief(name)), relation));
      }
    }
  }

  List<Node> costs() {
    return List.of(terminal, integral, sum);
  }

  /**
   * The discrete inputs for which a number between two values does not act as a blend of the two. A
   * kink in a cost does no harm, since the solver treats it exactly.
   */
  public BitSet nonlinearInputs() {
    BitSet slots = new BitSet();
    List<Node> smooth = new ArrayList<>(dynamics);
    smooth.addAll(excesses);
    findNonlinear(smooth, false, slots);
    findNonlinear(costs(), true, slots);
    problem.plant().residuals().forEach(residual -> slots.or(residual.slots()));
    problem.plant().events().forEach(event -> slots.or(event.condition().slots()));
    problem.plant().events().forEach(event -> findNonlinear(event.reset(), false, slots));
    BitSet found = new BitSet();
    IntStream.range(0, inputs.size())
        .filter(i -> slots.get(inputs.get(i).slot))
        .forEach(found::set);
    return found;
  }

  private void findNonlinear(List<Node> roots, boolean kinksPass, BitSet slots) {
    BitSet reading =
        Node.dependents(roots, slot -> inputs.stream().anyMatch(input -> input.slot == slot));
    List<Node> bent = new ArrayList<>();
    for (Node node : Node.inOrder(roots)) {
      IntPredicate reads = argument -> reading.get(node.argument(argument).id());
      boolean straight =
          !reading.get(node.id())
              || switch (node.op()) {
                case VARIABLE, ADD, SUBTRACT, NEGATE -> true;
                case MULTIPLY -> !reads.test(0) || !reads.test(1);
                case DIVIDE -> !reads.test(1);
                case SELECT -> !reads.test(0);
                case ABS, MAX -> kinksPass;
                default -> false;
              };
      if (!straight) {
        bent.add(node);
      }
    }
    Node.inOrder(bent).stream()
        .filter(node -> node.op() == Op.VARIABLE)
        .forEach(node -> slots.set(node.slot()));
  }
}
