package dev.saltus.engine.pwa;

import dev.saltus.engine.language.ModelSpec;
import java.util.List;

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
    ModelSpec.Builder replaced = model.toBuilder().withoutLaws().events(events);
    if (samplePeriod > 0) {
      replaced.samplePeriod(samplePeriod);
    }
    return replaced.generator(generator(model)).build();
  }
}
