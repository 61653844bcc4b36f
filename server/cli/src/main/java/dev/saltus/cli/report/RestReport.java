package dev.saltus.cli.report;

import dev.saltus.cli.text.Page;
import dev.saltus.v1.Equilibrium;
import dev.saltus.v1.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Steady states: their values, and how stable each is. */
final class RestReport implements Report {
  private static final int MOST_SHOWN = 5;

  private final Model model;
  private final List<Equilibrium> equilibria;

  RestReport(Run run) {
    this.model = run.outline();
    this.equilibria = run.result().getSteadyState().getEquilibriaList();
  }

  @Override
  public void print(Page page) {
    for (int k = 0; k < Math.min(equilibria.size(), MOST_SHOWN); k++) {
      Equilibrium point = equilibria.get(k);
      String title =
          "Steady state"
              + (equilibria.size() > 1 ? " " + (k + 1) + " of " + equilibria.size() : "")
              + (point.getMode().isEmpty() ? "" : ", in mode " + point.getMode());
      Page.Table table = page.table(title, "name", "value", "", "");
      Map<String, Double> values = new HashMap<>(point.getStatesMap());
      values.putAll(point.getInputsMap());
      values.putAll(point.getOutputsMap());
      BiConsumer<String, String> row =
          (name, unit) -> {
            if (values.containsKey(name)) {
              table.row(
                  name,
                  values.get(name),
                  unit,
                  point.getUndeterminedList().contains(name) ? "not determined" : "");
            }
          };
      model.getStatesList().forEach(state -> row.accept(state.getName(), state.getUnit()));
      model.getInputsList().forEach(input -> row.accept(input.getName(), input.getUnit()));
      model.getAlgebraicsList().forEach(z -> row.accept(z.getName(), z.getUnit()));
      model.getDefinitionsList().forEach(term -> row.accept(term.getName(), term.getUnit()));
      table.print();
      LinearReport.printSpectrum(page, point.getStability(), point.getEigenvaluesList());
    }
    if (equilibria.size() > MOST_SHOWN) {
      page.heading(
          Page.Tone.FAINT,
          "... " + (equilibria.size() - MOST_SHOWN) + " more; --json has them all");
    }
  }
}
