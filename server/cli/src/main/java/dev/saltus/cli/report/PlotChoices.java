package dev.saltus.cli.report;

import dev.saltus.internal.Outlines;
import dev.saltus.sdk.SaltusClient;
import java.util.List;

/**
 * What the user wants drawn, and the server that evaluates boundaries and signals for it.
 *
 * @param phase the two states of the phase plane, or none
 * @param panels the names in each panel against time; if there is none, the report chooses
 */
public record PlotChoices(SaltusClient client, List<String> phase, List<List<String>> panels) {
  /** Whether a series is among some names, or belongs to an array that is. */
  static boolean names(List<String> chosen, String series) {
    return chosen.contains(series) || chosen.contains(Outlines.family(series));
  }

  /** For a report that gives each series panels of its own. */
  boolean wants(String series) {
    return panels.isEmpty() || panels.stream().anyMatch(chosen -> names(chosen, series));
  }
}
