package dev.saltus.sdk;

import dev.saltus.sdk.files.ProblemFiles;
import dev.saltus.v1.ParameterNote;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * A plant: its equations and their switches, as text.
 *
 * <pre>{@code
 * Model ball =
 *     Model.named("ball")
 *         .parameter("e", 0.8)
 *         .state("h", 1, "v")
 *         .state("v", 0, "-9.81")
 *         .event(Event.when("h <= 0").reset("v", "-e*v"));
 * }</pre>
 */
public final class Model {
  private final dev.saltus.v1.Model message;

  private Model(dev.saltus.v1.Model.Builder message) {
    this.message = message.build();
  }

  /** An empty model, with a name for people. */
  public static Model named(String name) {
    return new Model(dev.saltus.v1.Model.newBuilder().setName(name));
  }

  /** Reads a model file, or the model of a problem file. */
  public static Model read(Path file) {
    return Problem.read(file).model();
  }

  /** Wraps a message. */
  public static Model fromProto(dev.saltus.v1.Model message) {
    return new Model(message.toBuilder());
  }

  /** Adds a parameter, or changes its value. Changing a value never recompiles the model. */
  public Model parameter(String name, double value) {
    return new Model(message.toBuilder().putParameters(name, value));
  }

  /** Adds or changes several parameters, such as those that a fit found. */
  public Model parameters(Map<String, Double> values) {
    return new Model(message.toBuilder().putAllParameters(values));
  }

  /** Adds an array of parameters, {@code name[1]} and so on, or changes their values. */
  public Model parameter(String name, double[] values) {
    var changed = message.toBuilder();
    for (int i = 0; i < values.length; i++) {
      changed.putParameters(name + "[" + (i + 1) + "]", values[i]);
    }
    return new Model(changed);
  }

  /** Adds a matrix of parameters, {@code name[1,1]} and so on, or changes their values. */
  public Model parameter(String name, double[][] rows) {
    var changed = message.toBuilder();
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        changed.putParameters(name + "[" + (i + 1) + "," + (j + 1) + "]", rows[i][j]);
      }
    }
    return new Model(changed);
  }

  /** Gives a parameter, or an array of them, a unit and a description, for people. */
  public Model describeParameter(String name, String unit, String description) {
    var note = ParameterNote.newBuilder().setUnit(unit).setDescription(description);
    return new Model(message.toBuilder().putParameterNotes(name, note.build()));
  }

  /** Adds a whole number that shapes arrays, or changes it. */
  public Model size(String name, int value) {
    return new Model(message.toBuilder().putSizes(name, value));
  }

  /** Adds a table, which expressions call by its name. */
  public Model table(LookupTable table) {
    return new Model(message.toBuilder().addTables(table.toProto()));
  }

  /** Adds a component. */
  public Model component(Component component) {
    return new Model(message.toBuilder().addComponents(component.toProto()));
  }

  /** Lets components name another model as their type. */
  public Model componentType(String name, Model type) {
    return new Model(message.toBuilder().putComponentTypes(name, type.message));
  }

  /** Adds an input without bounds. */
  public Model input(String name) {
    return input(Input.named(name));
  }

  /** Adds an input with bounds. */
  public Model input(String name, double min, double max) {
    return input(Input.named(name).min(min).max(max));
  }

  /** Adds an input. */
  public Model input(Input input) {
    return new Model(message.toBuilder().addInputs(input.toProto()));
  }

  /** Names an expression, which is then also an output. Definitions may come in any order. */
  public Model definition(String name, String expression) {
    return definition(name, expression, "");
  }

  /** Names an expression, with its unit. */
  public Model definition(String name, String expression, String unit) {
    return definition(Definition.of(name, expression).unit(unit));
  }

  /** Adds a definition. */
  public Model definition(Definition definition) {
    return new Model(message.toBuilder().addDefinitions(definition.toProto()));
  }

  /** Adds a state, with its initial value and its rate of change. */
  public Model state(String name, double initial, String derivative) {
    return state(State.named(name).initial(initial).derivative(derivative));
  }

  /** Adds a state. */
  public Model state(State state) {
    return new Model(message.toBuilder().addStates(state.toProto()));
  }

  /** Adds a variable that an equation fixes at each instant. */
  public Model algebraic(Algebraic variable) {
    return new Model(message.toBuilder().addAlgebraics(variable.toProto()));
  }

  /** Adds a mode. The first is the initial one. */
  public Model mode(Mode mode) {
    return new Model(message.toBuilder().addModes(mode.toProto()));
  }

  /** Adds an event. Those that fire together are taken in the order of adding. */
  public Model event(Event event) {
    return new Model(message.toBuilder().addEvents(event.toProto()));
  }

  /**
   * Adds an affine piece, in place of the states' own dynamics. Where pieces overlap or touch, the
   * first holds.
   */
  public Model piece(AffinePiece piece) {
    var changed = message.toBuilder();
    changed.getPiecewiseAffineBuilder().addPieces(piece.toProto());
    return new Model(changed);
  }

  /** Sets the time between two updates of a model whose states have {@link State#next}. */
  public Model samplePeriod(double period) {
    return new Model(message.toBuilder().setSamplePeriod(period));
  }

  /**
   * Says what {@code t} counts: {@code s}, {@code min}, {@code h} or {@code d}. The dates and clock
   * times of data are converted to it.
   */
  public Model timeUnit(String unit) {
    return new Model(message.toBuilder().setTimeUnit(unit));
  }

  /** Writes a model file: JSON if its name ends in {@code .json}, and otherwise YAML. */
  public void write(Path file) throws IOException {
    ProblemFiles.write(message, file);
  }

  /** The model as a message. */
  public dev.saltus.v1.Model toProto() {
    return message;
  }

  /** The model as JSON, which is also a model file. */
  @Override
  public String toString() {
    return Json.of(message);
  }
}
