package dev.saltus.engine.loop;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.Collection;
import java.util.List;

/** Look-ups in a plant that is already compiled, whose own faults are no longer heard. */
public final class PlantNames {
  private PlantNames() {}

  /** The states, and then the algebraic variables. */
  public static List<String> variables(Plant plant) {
    return outputs(plant).subList(0, plant.stateCount() + plant.algebraicCount());
  }

  /** The states, the algebraic variables, and then the definitions. */
  public static List<String> outputs(Plant plant) {
    return plant.outputs().stream().map(Plant.Output::name).toList();
  }

  /** The place of a name, or -1 after noting a fault. */
  public static int find(
      String name, List<String> known, String kind, String field, Faults faults) {
    int index = known.indexOf(name);
    if (index < 0 && !faults.isFull()) {
      faults.add(field, Words.unknown(kind, name, known));
    }
    return index;
  }

  /** Notes a fault for each key of a map that is not known. The field ends with its dot. */
  public static void requireKnown(
      Collection<String> given, List<String> known, String kind, String field, Faults faults) {
    for (String name : given) {
      if (!known.contains(name)) {
        find(name, known, kind, field + name, faults);
      }
    }
  }

  /** A number that tells a plant's states and their laws from another's, on every replica alike. */
  public static int fingerprint(Plant plant) {
    int hash = plant.modes().hashCode();
    for (ModelSpec.State state : plant.model().states()) {
      hash = 31 * hash + List.of(state.name(), state.derivative(), state.next()).hashCode();
    }
    return hash;
  }
}
