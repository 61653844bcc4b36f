package dev.saltus.sdk.files;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Message;
import dev.saltus.sdk.files.ProblemFileException.Mistake;
import dev.saltus.v1.Column;
import dev.saltus.v1.FittedParameters;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Table;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Fills messages from a document's nodes, led by their descriptors, and collects every mistake. */
final class MessageReader {
  private static final int MOST_MISTAKES = 50;

  private final NamedFiles named;
  private final Shorthands shorthands = new Shorthands(this::note);

  /** By their text, since a file that is named twice repeats its mistakes. */
  private final Map<String, Mistake> mistakes = new LinkedHashMap<>();

  MessageReader(NamedFiles named) {
    this.named = named;
  }

  Problem problem(Node root) {
    Problem.Builder problem = Problem.newBuilder();
    if (root instanceof Node.Mapping) {
      fill(problem, root, "");
    } else {
      note(root.location(), "", "expected 'model' and a task, but found " + describe(root));
    }
    if (!mistakes.isEmpty()) {
      throw new ProblemFileException(List.copyOf(mistakes.values()));
    }
    return problem.build();
  }

  private void fill(Message.Builder message, Node node, String path) {
    Descriptor type = message.getDescriptorForType();
    Optional<FieldDescriptor> main =
        node instanceof Node.Scalar ? Conveniences.mainField(type) : Conveniences.mainList(type);
    if (node instanceof Node.Mapping mapping) {
      fillFields(message, shorthands.plain(type, mapping, path), path);
      if (message instanceof Table.Builder table && table.getColumnsCount() == 0) {
        readTable(table, node.location(), path);
      }
    } else if (node instanceof Node.Scalar name && Conveniences.livesInFile(type)) {
      if (message instanceof Model.Builder) {
        attempt(() -> named.withModel(name, model -> fill(message, model, path)));
      } else if (message instanceof FittedParameters.Builder) {
        attempt(() -> fill(message, named.fit(name), path));
      } else {
        readTable(((Table.Builder) message).setFile(name.text()), node.location(), path);
      }
    } else if (main.isPresent()) {
      set(message, main.get(), node, path);
    } else {
      note(node.location(), path, "expected " + fieldsOf(type) + ", but found " + describe(node));
    }
  }

  private void readTable(Table.Builder table, Location location, String path) {
    if (table.getFile().isEmpty()) {
      note(location, path, "a table needs 'file' or 'columns'");
      return;
    }
    attempt(
        () -> {
          Table read = named.table(table.getFile(), table.getFormat(), location);
          table.clear().mergeFrom(read);
        });
  }

  private void fillFields(Message.Builder message, Node.Mapping mapping, String path) {
    Descriptor type = message.getDescriptorForType();
    Map<Object, String> taken = new HashMap<>();
    mapping
        .entries()
        .forEach(
            (key, entry) -> {
              Optional<FieldDescriptor> found = field(type, key);
              if (found.isEmpty()) {
                if (!(path.isEmpty() && key.equals("$schema"))) {
                  note(entry.location(), path, unknownField(type, key, entry.value()));
                }
                return;
              }
              FieldDescriptor field = found.get();
              if (entry.value() instanceof Node.Scalar scalar && scalar.isNull()) {
                // A key with nothing after it opens an empty message, as in "steady_state:".
                if (!scalar.text().isEmpty() || !isSingleMessage(field)) {
                  return;
                }
              }
              OneofDescriptor oneof = field.getRealContainingOneof();
              String rival = taken.put(oneof == null ? field : oneof, key);
              if (rival == null) {
                set(message, field, entry.value(), child(path, field.getName()));
              } else {
                note(entry.location(), path, "give only one of '" + rival + "' and '" + key + "'");
              }
            });
  }

  private static boolean isSingleMessage(FieldDescriptor field) {
    return Conveniences.isMessage(field) && !field.isRepeated();
  }

  private static Optional<FieldDescriptor> field(Descriptor type, String key) {
    return type.getFields().stream()
        .filter(field -> key.equals(field.getName()) || key.equals(field.getJsonName()))
        .findFirst();
  }

  private static String unknownField(Descriptor type, String key, Node value) {
    String unknown = "unknown field " + Phrases.quote(key);
    if (value instanceof Node.Scalar scalar && scalar.text().isEmpty()) {
      if (key.contains(":")) {
        return unknown + "; a space must follow the colon";
      }
      if (key.matches("\\d.*")) {
        return unknown + "; a comma ends a value, so write numbers with a decimal point";
      }
    }
    List<String> names = type.getFields().stream().map(FieldDescriptor::getName).toList();
    return unknown + Phrases.suggestion(key, names);
  }

  private void set(Message.Builder message, FieldDescriptor field, Node node, String path) {
    if (field.isMapField()) {
      putAll(message, field, node, path);
    } else if (!field.isRepeated()) {
      value(message, field, node, path).ifPresent(value -> message.setField(field, value));
    } else if (node instanceof Node.Sequence list) {
      for (int i = 0; i < list.items().size(); i++) {
        value(message, field, list.items().get(i), path + "[" + i + "]")
            .ifPresent(value -> message.addRepeatedField(field, value));
      }
    } else if (Shorthands.takesOne(field)) {
      value(message, field, node, path).ifPresent(value -> message.addRepeatedField(field, value));
    } else {
      note(node.location(), path, "expected a list, as in [a, b], but found " + describe(node));
    }
  }

  private void putAll(Message.Builder message, FieldDescriptor field, Node node, String path) {
    if (!(node instanceof Node.Mapping mapping)) {
      note(node.location(), path, "expected 'name: value' pairs, but found " + describe(node));
      return;
    }
    List<FieldDescriptor> keyAndValue = field.getMessageType().getFields();
    (Shorthands.takesArrays(field) ? shorthands.members(mapping, path) : mapping)
        .entries()
        .forEach(
            (key, entry) -> {
              String at = child(path, Phrases.brief(key));
              if (entry.value() instanceof Node.Scalar scalar && scalar.isNull()) {
                note(entry.location(), at, "has no value");
                return;
              }
              Message.Builder pair = message.newBuilderForField(field);
              set(pair, keyAndValue.get(0), new Node.Scalar(entry.location(), key, false), at);
              set(pair, keyAndValue.get(1), entry.value(), at);
              message.addRepeatedField(field, pair.build());
            });
  }

  private Optional<Object> value(
      Message.Builder parent, FieldDescriptor field, Node node, String path) {
    if (Conveniences.isMessage(field)) {
      Message.Builder message = parent.newBuilderForField(field);
      if (!(node instanceof Node.Scalar scalar && scalar.isNull())) {
        fill(message, node, path);
      }
      return Optional.of(message.build());
    }
    if (!(node instanceof Node.Scalar scalar)) {
      boolean limit = path.matches(".*(states|inputs|controls)\\b.*\\.(min|max)");
      note(
          node.location(),
          path,
          "expected a single value, but found "
              + describe(node)
              + (limit ? "; a limit that changes with time goes in the task's 'bounds'" : ""));
      return Optional.empty();
    }
    try {
      boolean missingCell = scalar.isNull() && parent instanceof Column.Builder;
      return Optional.of(missingCell ? Double.NaN : Scalars.parse(field, scalar.text()));
    } catch (IllegalArgumentException e) {
      note(node.location(), path, "" + e.getMessage());
      return Optional.empty();
    }
  }

  private static String fieldsOf(Descriptor type) {
    List<String> names = type.getFields().stream().limit(3).map(FieldDescriptor::getName).toList();
    return names.isEmpty() ? "{}" : "fields such as " + String.join(", ", names);
  }

  private static String describe(Node node) {
    if (node instanceof Node.Scalar scalar) {
      return Phrases.quote(scalar.text());
    }
    return node instanceof Node.Sequence ? "a list" : "'name: value' pairs";
  }

  private static String child(String path, String name) {
    return path.isEmpty() ? name : path + "." + name;
  }

  private void attempt(Runnable readingOfAnotherFile) {
    try {
      readingOfAnotherFile.run();
    } catch (ProblemFileException e) {
      e.mistakes().forEach(this::note);
    }
  }

  private void note(Location location, String path, String description) {
    note(new Mistake(location, path.isEmpty() ? description : path + ": " + description));
  }

  private void note(Mistake mistake) {
    if (mistakes.size() < MOST_MISTAKES) {
      mistakes.putIfAbsent(mistake.toString(), mistake);
    }
  }
}
