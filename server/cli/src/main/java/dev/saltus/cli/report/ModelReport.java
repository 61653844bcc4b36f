package dev.saltus.cli.report;

import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Text;
import dev.saltus.internal.Outlines;
import dev.saltus.v1.Algebraic;
import dev.saltus.v1.Component;
import dev.saltus.v1.Definition;
import dev.saltus.v1.Event;
import dev.saltus.v1.Input;
import dev.saltus.v1.LookupTable;
import dev.saltus.v1.Mode;
import dev.saltus.v1.Model;
import dev.saltus.v1.ParameterNote;
import dev.saltus.v1.State;
import dev.saltus.v1.ValidateResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A valid model, laid out as its equations, with the switches that the server found in them. */
public record ModelReport(Model model, ValidateResponse found) {
  public void print(Page page) {
    printParts(page);
    printStates(page);
    printEquations(page);
    printInputs(page);
    Page.Table parameters = page.table("Parameters");
    new TreeMap<>(model.getSizesMap()).forEach((name, size) -> parameters.row(name, "" + size));
    new TreeMap<>(model.getParametersMap())
        .forEach(
            (name, value) -> {
              ParameterNote note = noteOf(name);
              parameters.row(Text.withUnit(name, note.getUnit()), value, note.getDescription());
            });
    parameters.printAll();
    printAutomaton(page);
    Page.Table switches = page.table("Switching surfaces");
    found.getSwitchesList().forEach(switches::row);
    switches.printAll();
  }

  /** Such as "3 states, 1 input, 6 switching surfaces". */
  public String summary() {
    List<String> parts = new ArrayList<>();
    add(parts, found.getStatesCount(), found.getDiscreteTime() ? "discrete-time state" : "state");
    add(parts, found.getAlgebraicsCount(), "algebraic variable");
    add(parts, found.getInputsCount(), "input");
    add(parts, found.getModesCount(), "mode");
    add(parts, found.getEventsCount(), "event");
    add(parts, found.getSwitchesCount(), "switching surface");
    return String.join(", ", parts);
  }

  private static void add(List<String> parts, int count, String noun) {
    if (count > 0) {
      parts.add(Text.count(count, noun));
    }
  }

  private ParameterNote noteOf(String parameter) {
    return model.getParameterNotesOrDefault(
        parameter,
        model.getParameterNotesOrDefault(
            Outlines.family(parameter), ParameterNote.getDefaultInstance()));
  }

  private void printParts(Page page) {
    Page.Table components = page.table("Components");
    for (Component component : model.getComponentsList()) {
      List<String> wires = new ArrayList<>();
      sorted(component.getInputsMap()).forEach((input, text) -> wires.add(input + " = " + text));
      components.row(
          over(component.getName(), component.getEach()),
          component.getType(),
          described(String.join("; ", wires), component.getDescription()));
    }
    components.printAll();
    Page.Table tables = page.table("Tables");
    for (LookupTable table : model.getTablesList()) {
      String size = table.hasData() ? "from data" : Text.count(table.getValuesCount(), "value");
      tables.row(
          Text.withUnit(table.getName(), table.getUnit()), described(size, table.getDescription()));
    }
    tables.printAll();
  }

  private static String over(String name, String ranges) {
    return ranges.isEmpty() ? name : (name + " for " + ranges).strip();
  }

  private static String described(String text, String description) {
    return description.isEmpty() ? text : (text + "  # " + description).strip();
  }

  private void printStates(Page page) {
    Page.Table table = page.table("States", "name", "unit", "initial", "bounds", "equation");
    for (State state : model.getStatesList()) {
      String name = state.getName();
      String equation =
          state.getNext().isEmpty()
              ? equation("der", name, state.getDerivative())
              : equation("next", name, state.getNext());
      String bounds = bounds(state.hasMin(), state.getMin(), state.hasMax(), state.getMax());
      table.row(
          over(name, state.getEach()),
          state.getUnit(),
          state.getInitial(),
          bounds,
          described(equation, state.getDescription()));
    }
    table.printAll();
  }

  private void printEquations(Page page) {
    Page.Table definitions = page.table("Definitions");
    for (Definition definition : model.getDefinitionsList()) {
      definitions.row(
          over(Text.withUnit(definition.getName(), definition.getUnit()), definition.getEach()),
          described(definition.getExpression(), definition.getDescription()));
    }
    definitions.printAll();
    Page.Table algebraics = page.table("Algebraic variables");
    for (Algebraic variable : model.getAlgebraicsList()) {
      algebraics.row(
          over(Text.withUnit(variable.getName(), variable.getUnit()), variable.getEach()),
          described(variable.getEquation(), variable.getDescription()));
    }
    algebraics.printAll();
  }

  private void printInputs(Page page) {
    Page.Table table = page.table("Inputs");
    for (Input input : model.getInputsList()) {
      List<String> values = new ArrayList<>();
      input.getValuesList().forEach(value -> values.add(Text.number(value)));
      input
          .getNamedValuesMap()
          .forEach((name, value) -> values.add(name + " = " + Text.number(value)));
      String range =
          values.isEmpty()
              ? bounds(input.hasMin(), input.getMin(), input.hasMax(), input.getMax())
              : "one of " + String.join(", ", values);
      table.row(
          over(Text.withUnit(input.getName(), input.getUnit()), input.getEach()),
          described(range, input.getDescription()));
    }
    table.printAll();
  }

  private void printAutomaton(Page page) {
    Page.Table modes = page.table("Modes");
    for (Mode mode : model.getModesList()) {
      List<String> equations = new ArrayList<>();
      sorted(mode.getDerivativesMap()).forEach((x, f) -> equations.add(equation("der", x, f)));
      sorted(mode.getNextMap()).forEach((x, f) -> equations.add(equation("next", x, f)));
      modes.row(mode.getName(), described(String.join("; ", equations), mode.getDescription()));
    }
    modes.printAll();
    Page.Table events = page.table("Events", "name", "in mode", "when", "then");
    for (Event event : model.getEventsList()) {
      List<String> effects = new ArrayList<>();
      sorted(event.getResetMap()).forEach((state, value) -> effects.add(state + " := " + value));
      if (!event.getTo().isEmpty()) {
        effects.add("go to " + event.getTo());
      }
      if (event.getStop()) {
        effects.add("stop");
      }
      events.row(
          over(event.getName(), event.getEach()),
          event.getFrom(),
          trigger(event),
          described(String.join("; ", effects), event.getDescription()));
    }
    events.printAll();
  }

  private static String trigger(Event event) {
    String at = event.getAtCount() == 0 ? "" : "at " + String.join(", ", event.getAtList());
    String every = event.getEvery().isEmpty() ? "" : "every " + event.getEvery();
    return Stream.of(at, every, event.getWhen())
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("; "));
  }

  private static Map<String, String> sorted(Map<String, String> byState) {
    return new TreeMap<>(byState);
  }

  private static String equation(String operator, String state, String expression) {
    return expression.isEmpty() ? "" : operator + "(" + state + ") = " + expression;
  }

  private static String bounds(boolean hasMin, double min, boolean hasMax, double max) {
    if (hasMin && hasMax) {
      return Text.number(min) + " to " + Text.number(max);
    }
    return hasMin ? "at least " + Text.number(min) : hasMax ? "at most " + Text.number(max) : "";
  }
}
