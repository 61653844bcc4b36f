package dev.saltus.service.message;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.State;
import java.util.function.Consumer;

/**
 * Writes the names of a flat model, with their units and bounds, for clients that cannot expand it.
 */
public final class OutlineWriter {
  private OutlineWriter() {}

  public static Model write(Plant plant) {
    ModelSpec flat = plant.model();
    Model.Builder outline = Model.newBuilder().putAllSizes(flat.sizes());
    double[] frame = plant.frame();
    plant.parameterSlots().forEach((name, slot) -> outline.putParameters(name, frame[slot]));
    for (ModelSpec.Input input : flat.inputs()) {
      Input.Builder own =
          outline
              .addInputsBuilder()
              .setName(input.name())
              .setUnit(input.unit())
              .addAllValues(input.values());
      ifFinite(input.min(), own::setMin);
      ifFinite(input.max(), own::setMax);
    }
    for (ModelSpec.State state : flat.states()) {
      State.Builder own = outline.addStatesBuilder().setName(state.name()).setUnit(state.unit());
      own.setType(State.Type.valueOf("TYPE_" + state.type()));
      ifFinite(state.min(), own::setMin);
      ifFinite(state.max(), own::setMax);
    }
    flat.algebraics()
        .forEach(own -> outline.addAlgebraicsBuilder().setName(own.name()).setUnit(own.unit()));
    flat.definitions()
        .forEach(own -> outline.addDefinitionsBuilder().setName(own.name()).setUnit(own.unit()));
    plant.modes().forEach(mode -> outline.addModesBuilder().setName(mode));
    if (plant.isDiscrete()) {
      outline.setSamplePeriod(plant.samplePeriod());
    }
    return outline.build();
  }

  private static void ifFinite(double bound, Consumer<Double> setter) {
    if (Double.isFinite(bound)) {
      setter.accept(bound);
    }
  }
}
