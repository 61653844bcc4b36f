package dev.saltus.cli;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.plot.Picture;
import dev.saltus.cli.report.PlotChoices;
import dev.saltus.cli.report.Report;
import dev.saltus.cli.text.CsvFile;
import dev.saltus.internal.Outlines;
import dev.saltus.internal.Scenario;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.files.ProblemFiles;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import dev.saltus.v1.State;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The files that a run writes beside its report. */
final class OutputFlags {
  @Option(names = "--plot", paramLabel = "FILE", description = "Draws the result: .png or .svg.")
  @Nullable Path plot;

  @Option(
      names = "--phase",
      paramLabel = "X,Y",
      description = "The two states of the plot's phase plane.")
  @Nullable String phase;

  @Option(
      names = "--panel",
      paramLabel = "A,B",
      description = "Draws these series in one panel, and leaves the others out. Repeatable.")
  List<String> panels = new ArrayList<>();

  @Option(
      names = "--csv",
      paramLabel = "FILE",
      description = "Writes the series; for a simulation, every point.")
  @Nullable Path csv;

  @Option(
      names = "--save-model",
      paramLabel = "FILE",
      description = "Writes the model that a fit or an approximation produced.")
  @Nullable Path model;

  /** Finds before a long run what would go wrong after it. */
  void check(Problem problem, Path source, List<Path> named) throws IOException {
    for (Path file : new Path[] {plot, csv, model}) {
      if (file != null) {
        checkWritable(file, source, named);
      }
    }
    if (plot != null && !Picture.canWrite(plot)) {
      throw new BadInput("--plot " + plot + ": the name must end in .png or .svg");
    }
    if (model != null && !Report.givesModel(problem.getTaskCase())) {
      throw new BadInput("--save-model: this task produces no model");
    }
  }

  /** Checks what is to be drawn against the names of the model and the task. */
  void checkNames(Problem problem, dev.saltus.v1.Model outline) {
    if (!panels.isEmpty() && (plot == null || problem.hasGradient())) {
      throw new BadInput(
          plot == null
              ? "--panel needs --plot"
              : "--panel: a gradient has no series to choose from");
    }
    List<String> known = new ArrayList<>();
    outline.getStatesList().forEach(state -> known.add(state.getName()));
    outline.getAlgebraicsList().forEach(variable -> known.add(variable.getName()));
    outline.getDefinitionsList().forEach(definition -> known.add(definition.getName()));
    outline.getInputsList().forEach(input -> known.add(input.getName()));
    known.addAll(new TreeSet<>(Scenario.of(problem).signals.keySet()));
    List<String> arrays = known.stream().map(Outlines::family).distinct().toList();
    for (String name : panels.stream().flatMap(panel -> names(panel).stream()).toList()) {
      if (!known.contains(name) && !arrays.contains(name)) {
        throw new BadInput(
            "--panel: there is no series '" + name + "'; there are " + String.join(", ", arrays));
      }
    }
    if (phase != null) {
      List<String> states = outline.getStatesList().stream().map(State::getName).toList();
      if (plot == null) {
        throw new BadInput("--phase needs --plot");
      }
      if (pair().size() != 2 || !states.containsAll(pair())) {
        throw new BadInput("--phase takes two of the states " + String.join(", ", states));
      }
    }
  }

  private static void checkWritable(Path file, Path source, List<Path> named) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file) || folder == null) {
      throw new BadInput("Cannot write " + file + ": it is a folder");
    }
    if (!Files.isDirectory(folder)) {
      throw new BadInput("Cannot write " + file + ": there is no folder " + folder);
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new BadInput("Cannot write " + file + ": permission denied");
    }
    if (Files.exists(file) && Files.isSameFile(file, source)) {
      throw new BadInput("Cannot write " + file + ": it is the problem file");
    }
    for (Path read : named) {
      if (Files.exists(file) && Files.isSameFile(file, read)) {
        throw new BadInput("Cannot write " + file + ": the problem reads it");
      }
    }
  }

  private List<String> pair() {
    return phase == null ? List.of() : names(phase);
  }

  /** The comma of {@code T[1,2]} parts no names. */
  private static List<String> names(String list) {
    return Arrays.stream(list.replace(" ", "").split(",(?![^\\[]*])", -1)).distinct().toList();
  }

  @Nullable CsvFile openCsv() {
    return csv == null ? null : new CsvFile(csv);
  }

  /** Writes the files, and returns a sentence for each that the result had nothing for. */
  List<String> write(
      String title, Result result, Report report, SaltusClient client, @Nullable CsvFile series)
      throws IOException {
    List<String> missing = new ArrayList<>();
    if (series != null && series.isEmpty()) {
      series.append(report.sheet());
      if (series.isEmpty()) {
        missing.add("--csv: the result has no series, so " + csv + " was not written");
      }
    }
    if (model != null) {
      Optional<Model> produced = report.model().filter(m -> result.isUsable());
      if (produced.isPresent()) {
        ProblemFiles.write(produced.get(), model);
      } else {
        missing.add("--save-model: there is no usable model, so " + model + " was not written");
      }
    }
    if (plot != null) {
      Figure figure =
          report.figure(
              new PlotChoices(client, pair(), panels.stream().map(OutputFlags::names).toList()));
      if (figure.isEmpty()) {
        missing.add("--plot: the result has nothing to draw, so " + plot + " was not written");
      } else {
        new Picture(title, Verdict.line(result), figure).write(plot);
      }
    }
    return missing;
  }
}
