package dev.saltus.cli.report;

import dev.saltus.cli.plot.Contour;
import dev.saltus.cli.plot.Panel;
import dev.saltus.cli.plot.Panel.Range;
import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.cli.text.Text;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.SaltusException;
import dev.saltus.v1.Constraint;
import dev.saltus.v1.Event;
import dev.saltus.v1.Series;
import dev.saltus.v1.State;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Two states against each other, with the boundaries and limits that lie fixed in their plane. */
final class PhasePlane {
  private static final int MOST_SURFACES = 12;

  private record Drawn(String label, Style style, Surface surface) {}

  private final SaltusClient client;
  private final List<String> chosen;

  private final boolean isWanted;

  /** Unless the user names the states, it takes the pair whose plane holds the most boundaries. */
  PhasePlane(PlotChoices choices) {
    this.client = choices.client();
    this.chosen = choices.phase();
    this.isWanted = !chosen.isEmpty() || choices.panels().isEmpty();
  }

  /**
   * One panel; or none, if it was not asked for and would show no more than the curves against
   * time.
   */
  List<Panel> panels(Run run) {
    Trajectory trajectory = run.result().getTrajectory();
    List<String> states = run.outline().getStatesList().stream().map(State::getName).toList();
    if (!isWanted || states.size() < 2 || trajectory.getTimesCount() < 2) {
      return List.of();
    }
    List<Drawn> surfaces = surfaces(run);
    List<String> pair = chosen.isEmpty() ? busiestPair(states, surfaces) : chosen;
    Optional<Series> across = series(trajectory, pair.get(0));
    Optional<Series> up = series(trajectory, pair.get(1));
    if (across.isEmpty() || up.isEmpty() || (chosen.isEmpty() && !isTelling(run, pair, surfaces))) {
      return List.of();
    }
    List<Double> x = across.get().getValuesList();
    List<Double> y = up.get().getValuesList();
    Panel panel = new Panel(label(across.get()), label(up.get())).height(2);
    panel
        .curve("", Style.LINE, x, y)
        .curve("start", Style.POINTS, x.subList(0, 1), y.subList(0, 1));
    Range width = panel.xRange().widened(Panel.PLANE_MARGIN);
    Range height = panel.yRange().widened(Panel.PLANE_MARGIN);
    surfaces.stream()
        .filter(drawn -> drawn.surface().liesIn(pair))
        .limit(MOST_SURFACES)
        .forEach(drawn -> draw(panel, drawn, pair, width, height));
    return List.of(panel);
  }

  /**
   * A boundary needs both states, or they are the whole of a free motion, or a position and its
   * speed.
   */
  private static boolean isTelling(Run run, List<String> pair, List<Drawn> surfaces) {
    boolean whole = run.outline().getStatesCount() == 2;
    boolean hasSpeed =
        run.problem().getModel().getStatesList().stream()
            .anyMatch(state -> pair.contains(state.getDerivative().strip()));
    return surfaces.stream().anyMatch(drawn -> drawn.surface().variables().equals(Set.copyOf(pair)))
        || (whole && (hasSpeed || run.outline().getInputsCount() == 0));
  }

  private void draw(Panel panel, Drawn drawn, List<String> pair, Range width, Range height) {
    try {
      Contour line = Contour.trace(width, height, (x, y) -> drawn.surface().at(client, pair, x, y));
      panel.curve(drawn.label(), drawn.style(), line.x(), line.y());
    } catch (SaltusException e) {
      // The run has its result; a boundary that cannot be evaluated all over is left out.
    }
  }

  private List<Drawn> surfaces(Run run) {
    List<String> pathConstraints =
        run.optimalControl().getPathConstraintsList().stream()
            .map(Constraint::getExpression)
            .toList();
    dev.saltus.v1.Model model = run.problem().getModel();
    List<String> switches = new ArrayList<>();
    try {
      switches.addAll(client.validate(Model.fromProto(model)).getSwitchesList());
    } catch (SaltusException e) {
      // As after Ctrl-C, when the server is gone: the path is still worth drawing.
    }
    model.getEventsList().stream().map(Event::getWhen).forEach(switches::add);
    Map<String, Double> numbers = new NamedNumbers(run).numbers();
    Map<String, Drawn> surfaces = new LinkedHashMap<>();
    for (Style style : List.of(Style.LIMIT, Style.BOUNDARY)) {
      for (String text : style == Style.LIMIT ? pathConstraints : switches) {
        for (Relation relation : Relation.parse(text)) {
          String g = relation.difference();
          surfaces.putIfAbsent(
              g.replace(" ", ""),
              new Drawn(relation.toString(), style, new Surface(g, model, numbers)));
        }
      }
    }
    return List.copyOf(surfaces.values());
  }

  private static List<String> busiestPair(List<String> states, List<Drawn> surfaces) {
    List<List<String>> pairs = new ArrayList<>(List.of(states.subList(0, 2)));
    for (Drawn drawn : surfaces) {
      Set<String> variables = drawn.surface().variables();
      List<String> own = states.stream().filter(variables::contains).toList();
      if (own.size() == 2) {
        pairs.add(own);
      } else if (own.size() == 1 && states.indexOf(own.get(0)) > 1) {
        pairs.add(List.of(states.get(0), own.get(0)));
      }
    }
    return pairs.stream()
        .max(
            Comparator.comparingLong(
                p -> surfaces.stream().filter(s -> s.surface().liesIn(p)).count()))
        .orElseThrow();
  }

  private static Optional<Series> series(Trajectory trajectory, String name) {
    return trajectory.getSeriesList().stream().filter(s -> s.getName().equals(name)).findFirst();
  }

  private static String label(Series series) {
    return Text.withUnit(series.getName(), series.getUnit());
  }
}
