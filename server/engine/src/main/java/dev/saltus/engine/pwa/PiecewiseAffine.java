package dev.saltus.engine.pwa;

import dev.saltus.engine.model.ModelSpec;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Dynamics as affine pieces, not yet checked. Where guards overlap, the first piece holds.
 *
 * @param inputs the inputs that the columns of B belong to
 * @param samplePeriod the time between two updates, or 0 in continuous time
 */
public record PiecewiseAffine(List<String> inputs, List<Piece> pieces, double samplePeriod) {
  public static final int MOST_PIECES = 100_000;

  /** The derivatives, or in discrete time the next values, within a guard. */
  public record Piece(Guard guard, AffineMap laws) {}

  /** One piece that holds everywhere. */
  public static PiecewiseAffine of(ModelSpec model, AffineMap laws, double samplePeriod) {
    return new PiecewiseAffine(
        model.inputs().stream().map(ModelSpec.Input::name).toList(),
        List.of(new Piece(Guard.EVERYWHERE, laws)),
        samplePeriod);
  }

  /** What builds these dynamics for a model that has the states, inputs and modes of this one. */
  public ModelSpec.Generator generator(ModelSpec model) {
    return new PieceGenerator(this, model);
  }

  /** A model like another, with these dynamics and some events. */
  public ModelSpec replaceDynamics(ModelSpec model, List<ModelSpec.Event> events) {
    return new ModelSpec(
        model.parameters(),
        model.inputs(),
        model.definitions(),
        model.states().stream()
            .map(
                s ->
                    new ModelSpec.State(
                        s.name(), s.unit(), s.initial(), "", "", s.type(), s.min(), s.max()))
            .toList(),
        model.algebraics(),
        model.modes().stream().map(m -> new ModelSpec.Mode(m.name(), Map.of(), Map.of())).toList(),
        events,
        samplePeriod > 0 ? OptionalDouble.of(samplePeriod) : OptionalDouble.empty(),
        generator(model));
  }
}
