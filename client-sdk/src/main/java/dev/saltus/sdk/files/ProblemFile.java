package dev.saltus.sdk.files;

import dev.saltus.v1.Problem;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A problem that was read from a file, and remembers where each of its fields stood. */
public final class ProblemFile {
  private static final Pattern INDEX = Pattern.compile("\\[(\\d{1,9})]");

  /** One step down a field path, and the path that remains. */
  private record Step(Node.Entry entry, String rest) {}

  private final Problem problem;
  private final Node root;
  private final NamedFiles named;

  ProblemFile(Problem problem, Node root, NamedFiles named) {
    this.problem = problem;
    this.root = root;
    this.named = named;
  }

  /** The problem, with the models and tables that it names filled in. */
  public Problem problem() {
    return problem;
  }

  /** The model files and data files that were read for it. */
  public List<Path> namedFiles() {
    return named.files();
  }

  /**
   * Finds a field that a server found fault with.
   *
   * @param field a path such as {@code model.states[0].derivative}
   * @return where the field stands, or else the nearest that encloses it
   */
  public Location locate(String field) {
    Step at = new Step(new Node.Entry(new Location(root.location().file(), 0), root), "." + field);
    for (Optional<Step> next = descend(at); next.isPresent(); next = descend(at)) {
      at = next.get();
    }
    return at.entry().location();
  }

  private Optional<Step> descend(Step from) {
    Node node = named.contentOf(from.entry().value());
    String path = from.rest();
    Matcher index = INDEX.matcher(path);
    if (node instanceof Node.Sequence list && index.lookingAt()) {
      return list.items().stream()
          .skip(Integer.parseInt(index.group(1)))
          .findFirst()
          .map(
              item -> new Step(new Node.Entry(item.location(), item), path.substring(index.end())));
    }
    if (node instanceof Node.Mapping mapping) {
      Optional<Step> exact = find(mapping, path, false);
      return exact.isPresent() ? exact : find(mapping, path, true);
    }
    return Optional.empty();
  }

  private static Optional<Step> find(Node.Mapping mapping, String path, boolean camelCase) {
    for (Map.Entry<String, Node.Entry> entry : mapping.entries().entrySet()) {
      String step = "." + (camelCase ? Conveniences.snakeCase(entry.getKey()) : entry.getKey());
      if (path.equals(step) || path.startsWith(step + ".") || path.startsWith(step + "[")) {
        return Optional.of(new Step(entry.getValue(), path.substring(step.length())));
      }
    }
    return Optional.empty();
  }
}
