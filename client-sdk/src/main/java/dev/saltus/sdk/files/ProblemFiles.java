package dev.saltus.sdk.files;

import com.google.protobuf.util.JsonFormat;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** Problem files: a model and a task, in YAML or JSON. */
public final class ProblemFiles {
  private ProblemFiles() {}

  /**
   * Reads a problem, with the model and the tables that it names. A file that holds just a model
   * gives a problem without a task.
   *
   * @throws ProblemFileException with every mistake found
   */
  public static Problem read(Path file) {
    return load(file).problem();
  }

  /**
   * Reads a problem as {@link #read} does, and keeps the lines of its fields.
   *
   * @throws ProblemFileException with every mistake found
   */
  public static ProblemFile load(Path file) {
    Node root = asProblem(YamlReader.read(file));
    NamedFiles named = new NamedFiles();
    return new ProblemFile(new MessageReader(named).problem(root), root, named);
  }

  /**
   * Writes a model as YAML, or as JSON if the file's name ends in {@code .json}. A problem file can
   * then name it.
   */
  public static void write(Model model, Path file) throws IOException {
    boolean json = file.toString().toLowerCase(Locale.ROOT).endsWith(".json");
    String text =
        json
            ? JsonFormat.printer().preservingProtoFieldNames().print(model) + "\n"
            : YamlWriter.write(model);
    Files.writeString(file, text);
  }

  /** A JSON Schema with which editors complete and check problem files and model files. */
  public static String schema() {
    return JsonSchema.ofProblemFiles();
  }

  private static Node asProblem(Node root) {
    if (root instanceof Node.Mapping mapping
        && Conveniences.MARKS_OF_A_MODEL.stream().anyMatch(mapping.entries()::containsKey)
        && !mapping.entries().containsKey("model")) {
      mapping.entries().remove("$schema");
      Location start = root.location();
      return new Node.Mapping(start, Map.of("model", new Node.Entry(start, root)));
    }
    return root;
  }
}
