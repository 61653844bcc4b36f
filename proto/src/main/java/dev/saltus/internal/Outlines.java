package dev.saltus.internal;

import dev.saltus.v1.Model;

/** When a client has to ask a server for the names of a model. */
public final class Outlines {
  private Outlines() {}

  /** Whether results can have names that the model does not list as they are. */
  public static boolean differs(Model model) {
    return model.getComponentsCount() > 0
        || model.getTablesCount() > 0
        || model.getInputsList().stream()
            .anyMatch(input -> input.getName().contains("[") || input.getNamedValuesCount() > 0)
        || model.getStatesList().stream().anyMatch(state -> state.getName().contains("["))
        || model.getAlgebraicsList().stream().anyMatch(own -> own.getName().contains("["))
        || model.getDefinitionsList().stream().anyMatch(own -> own.getName().contains("["));
  }

  /** A name without its indices: that of its array. */
  public static String family(String name) {
    return name.replaceAll("\\[[^\\[\\]]*]", "");
  }
}
