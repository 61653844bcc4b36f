package dev.saltus.cli;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.Problem;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Which problem a command is about. */
final class ProblemFlags {
  @Parameters(paramLabel = "FILE", description = "A problem file, in YAML or JSON.")
  Path file = Path.of("");

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description =
          "Overrides a parameter or a size of the model, or a constant of the task. Repeatable.")
  List<String> settings = new ArrayList<>();

  /** The problem with the overrides in it, each wherever the file gave that name a value. */
  Problem override(Problem problem) {
    Problem.Builder changed = problem.toBuilder();
    Scenario scenario = Scenario.of(problem);
    Map<String, Double> parameters = new LinkedHashMap<>(problem.getModel().getParametersMap());
    List<Map<String, Double>> numbers =
        List.of(parameters, scenario.parameters, scenario.constants);
    Set<String> known = new TreeSet<>();
    numbers.forEach(map -> known.addAll(map.keySet()));
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      String name = parts[0].strip();
      double value = number(parts.length == 2 ? parts[1] : "", setting);
      if (problem.getModel().containsSizes(name)) {
        if (value != (int) value) {
          throw new BadInput("--set " + setting + ": a size is a whole number");
        }
        changed.getModelBuilder().putSizes(name, (int) value);
      } else if (!known.contains(name) && (name.contains(".") || name.contains("["))) {
        // Only the server knows the parameters of components and tables, so it checks the name.
        scenario.parameters.put(name, value);
      } else if (!known.contains(name)) {
        String others = known.isEmpty() ? "none" : String.join(", ", known);
        throw new BadInput(
            "--set: no parameter or constant is called '" + name + "'; the problem has " + others);
      }
      numbers.forEach(map -> map.replace(name, value));
    }
    if (problem.hasModel()) {
      changed.getModelBuilder().putAllParameters(parameters);
    }
    return scenario.mergeInto(changed).build();
  }

  private static double number(String text, String setting) {
    try {
      return new BigDecimal(text.strip()).doubleValue();
    } catch (NumberFormatException e) {
      throw new BadInput("--set " + setting + ": write NAME=NUMBER, as in k=0.5");
    }
  }
}
