package dev.saltus.engine.model;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Symbols.Place;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Reads definitions, each after those that it uses, and reports cycles. */
final class Definitions {
  private static final int LONGEST_CYCLE_SHOWN = 20;

  private record Visit(int index, Iterator<Integer> uses) {}

  private final List<ModelSpec.Definition> specs;
  private final Symbols symbols;
  private final Faults faults;
  private final Map<String, Integer> indexOf = new HashMap<>();
  private final boolean[] open;
  private final boolean[] done;
  private final Node[] nodes;

  private Definitions(List<ModelSpec.Definition> specs, Symbols symbols, Faults faults) {
    this.specs = specs;
    this.symbols = symbols;
    this.faults = faults;
    this.open = new boolean[specs.size()];
    this.done = new boolean[specs.size()];
    this.nodes = new Node[specs.size()];
    for (int i = 0; i < specs.size(); i++) {
      indexOf.putIfAbsent(specs.get(i).name(), i);
    }
  }

  static List<Node> resolve(List<ModelSpec.Definition> specs, Symbols symbols, Faults faults) {
    Definitions definitions = new Definitions(specs, symbols, faults);
    for (int i = 0; i < specs.size(); i++) {
      if (!definitions.done[i]) {
        definitions.resolveFrom(i);
      }
    }
    return Arrays.asList(definitions.nodes);
  }

  /** A depth-first search with its own stack, since a chain of definitions can be long. */
  private void resolveFrom(int root) {
    List<Visit> path = new ArrayList<>(List.of(open(root)));
    while (!path.isEmpty()) {
      Visit visit = path.get(path.size() - 1);
      if (!visit.uses.hasNext()) {
        path.remove(path.size() - 1);
        close(visit.index);
        continue;
      }
      int used = visit.uses.next();
      if (open[used]) {
        reportCycle(path, used);
      } else if (!done[used]) {
        path.add(open(used));
      }
    }
  }

  private Visit open(int index) {
    open[index] = true;
    ModelSpec.Definition spec = specs.get(index);
    Set<String> names =
        symbols.reader.references(spec.expression(), spec.field(), spec.origin()).values();
    return new Visit(
        index,
        names.stream()
            .flatMap(name -> Stream.concat(Stream.of(name), symbols.members(name).stream()))
            .map(indexOf::get)
            .filter(Objects::nonNull)
            .iterator());
  }

  private void close(int index) {
    open[index] = false;
    done[index] = true;
    ModelSpec.Definition spec = specs.get(index);
    nodes[index] = symbols.parse(spec.expression(), spec.field(), spec.origin(), Place.MODEL);
    symbols.define(spec.name(), nodes[index]);
  }

  private void reportCycle(List<Visit> path, int first) {
    String name = specs.get(first).name();
    symbols.define(name, symbols.standIn());
    if (faults.isFull()) {
      return;
    }
    List<String> names =
        path.stream()
            .dropWhile(visit -> visit.index != first)
            .limit(LONGEST_CYCLE_SHOWN)
            .map(visit -> Words.brief(specs.get(visit.index).name()))
            .toList();
    faults.add(
        specs.get(first).field(),
        "a cycle of definitions: "
            + String.join(" -> ", names)
            + (names.size() == LONGEST_CYCLE_SHOWN ? " -> ... -> " : " -> ")
            + Words.brief(name));
  }
}
