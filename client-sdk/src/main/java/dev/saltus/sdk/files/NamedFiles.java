package dev.saltus.sdk.files;

import dev.saltus.v1.FittedParameters;
import dev.saltus.v1.Table;
import dev.saltus.v1.TableFormat;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The models and tables that one problem file names. Each is read once. */
final class NamedFiles {
  private static final int LONGEST_CHAIN = 8;
  private static final int DEEPEST = 32;
  private static final int MOST_MODELS = 1000;

  private static final Set<String> FIELDS_OF_A_FIT =
      FittedParameters.Parameter.getDescriptor().getFields().stream()
          .flatMap(field -> Stream.of(field.getName(), field.getJsonName()))
          .collect(Collectors.toSet());

  private record Reading(Path file, TableFormat format) {}

  private final IdentityHashMap<Node, Node> models = new IdentityHashMap<>();
  private final Map<Reading, Table> tables = new HashMap<>();
  private final Set<Path> found = new LinkedHashSet<>();
  private final Deque<Path> open = new ArrayDeque<>();
  private int modelsRead;

  /** Hands on the model in a named file. What it names in turn is read before this returns. */
  void withModel(Node.Scalar name, Consumer<Node> reader) {
    if (++modelsRead > MOST_MODELS) {
      throw new ProblemFileException(
          name.location(), "more than " + MOST_MODELS + " model files are named");
    }
    Node model = model(name);
    Path file = model.location().file().toAbsolutePath().normalize();
    if (open.contains(file) || open.size() > DEEPEST) {
      throw new ProblemFileException(
          name.location(), "the model in " + Phrases.quote(name.text()) + " contains itself");
    }
    open.push(file);
    try {
      reader.accept(model);
    } finally {
      open.pop();
    }
  }

  /** The model in the named file, which may also be another problem file. */
  private Node model(Node.Scalar name) {
    Node node = name;
    for (int links = 0; node instanceof Node.Scalar link; links++) {
      if (links == LONGEST_CHAIN) {
        throw new ProblemFileException(name.location(), "the model files name one another");
      }
      Node root = YamlReader.read(resolve(link.text(), link.location()));
      if (!(root instanceof Node.Mapping mapping)) {
        throw new ProblemFileException(root.location(), "expected a model, with its 'states'");
      }
      mapping.entries().remove("$schema");
      Node.Entry model = mapping.entries().get("model");
      node = model == null ? root : model.value();
    }
    models.put(name, node);
    return node;
  }

  /** The model that a node names, if it was read, or else the node itself. */
  Node contentOf(Node node) {
    return models.getOrDefault(node, node);
  }

  /** Of a fit's result in a named file, what says how well its unknowns are known. */
  Node fit(Node.Scalar name) {
    Node node = YamlReader.read(resolve(name.text(), name.location()));
    for (String key : List.of("estimation", "estimates")) {
      Node.Entry entry = node instanceof Node.Mapping mapping ? mapping.entries().get(key) : null;
      if (entry == null) {
        throw new ProblemFileException(
            name.location(),
            Phrases.quote(name.text())
                + " is not the result of a fit, as 'saltus run --json' prints it");
      }
      node = entry.value();
    }
    if (node instanceof Node.Sequence estimates) {
      for (Node estimate : estimates.items()) {
        if (estimate instanceof Node.Mapping fields) {
          fields.entries().keySet().retainAll(FIELDS_OF_A_FIT);
        }
      }
    }
    return new Node.Mapping(
        node.location(), new HashMap<>(Map.of("estimates", new Node.Entry(node.location(), node))));
  }

  Table table(String name, TableFormat format, Location naming) {
    return tables.computeIfAbsent(
        new Reading(resolve(name, naming), format),
        reading -> DataFiles.read(reading.file(), format).toBuilder().setFile(name).build());
  }

  List<Path> files() {
    return List.copyOf(found);
  }

  private Path resolve(String name, Location naming) {
    try {
      for (String spelling : List.of(name, name.replace('\\', '/'))) {
        Path file = naming.file().resolveSibling(spelling);
        // Not a pipe or a device, which could block for ever.
        if (Files.isRegularFile(file)) {
          found.add(file);
          return file;
        }
      }
      Path sought = naming.file().resolveSibling(name).toAbsolutePath().normalize();
      throw new ProblemFileException(
          naming,
          "there is no file " + Phrases.quote(name) + " at " + Phrases.oneLine("" + sought));
    } catch (InvalidPathException e) {
      throw new ProblemFileException(naming, Phrases.quote(name) + " is not a file's name");
    }
  }
}
