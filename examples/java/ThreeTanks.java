import dev.saltus.sdk.Grid;
import dev.saltus.sdk.Integrator;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.OptimalControl;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.Unknown;
import dev.saltus.sdk.mpc.ControlLoop;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Estimator;
import dev.saltus.sdk.mpc.Plant;
import dev.saltus.sdk.mpc.SimulatedPlant;
import dev.saltus.sdk.mpc.Step;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * Holds the outer levels of three tanks at their set points. The middle tank has no sensor, and the
 * drain is more clogged than the model says: a Kalman filter estimates both.
 *
 * <p>Arguments: a server's address, and the folder of the examples.
 */
public final class ThreeTanks {
  private static final double SENSOR_NOISE = 0.05;

  public static void main(String[] arguments) {
    String address = arguments.length > 0 ? arguments[0] : "localhost:50051";
    Path examples = Path.of(arguments.length > 1 ? arguments[1] : "examples");
    try (SaltusClient client = SaltusClient.connect(address)) {
      run(client, examples).forEach((name, value) -> System.out.printf("%s = %.3f%n", name, value));
    }
  }

  /** The true levels after ten minutes, and the estimate of what is not measured. */
  public static Map<String, Double> run(SaltusClient client, Path examples) {
    Model tanks = Model.read(examples.resolve("three-tanks/model.yaml"));
    OptimalControl task =
        OptimalControl.on(Grid.uniform(20, 40))
            .integrator(Integrator.rk4(1))
            .constant("left", 40)
            .minimizeSum("(h1 - left)^2 + (h3 - 20)^2 + 1e-5*(Q1^2 + Q3^2)");

    Controller controller =
        Controller.of(tanks, task).safeInput("Q1", 0).safeInput("Q3", 0).open(client);
    Estimator filter =
        Estimator.extended(tanks)
            .measures("h1", SENSOR_NOISE)
            .measures("h3", SENSOR_NOISE)
            .initialUncertainty("h2", 10)
            .processNoise("h1", 0.005)
            .processNoise("h3", 0.005)
            .unknown(Unknown.named("alpha0").min(0.1).max(1))
            .initialUncertainty("alpha0", 0.2)
            .open(client);
    SimulatedPlant truth =
        SimulatedPlant.of(
            client, Problem.of(tanks, task.parameter("alpha0", 0.6).initialState("h2", 28)));

    Map<String, Double> found = new TreeMap<>();
    ControlLoop.of(controller, outerSensorsOf(truth))
        .estimator(filter)
        .eachSample(sample -> sample.set("left", sample.time() < 300 ? 40 : 45))
        .onEstimate(
            estimate -> {
              found.put("estimated h2", estimate.value("h2"));
              found.put("estimated alpha0", estimate.value("alpha0"));
            })
        .run(300);
    found.putAll(truth.history().finalState().getStatesMap());
    return found;
  }

  /** A real plant's sensors and pumps go here, and the loop then runs {@code every} two seconds. */
  private static Plant outerSensorsOf(SimulatedPlant truth) {
    Random noise = new Random(1);
    return new Plant() {
      @Override
      public Map<String, Double> measure(double time) {
        Map<String, Double> levels = truth.measure(time);
        return Map.of(
            "h1", levels.get("h1") + SENSOR_NOISE * noise.nextGaussian(),
            "h3", levels.get("h3") + SENSOR_NOISE * noise.nextGaussian());
      }

      @Override
      public void apply(Step step) {
        step.failure().ifPresent(System.err::println);
        truth.apply(step);
      }
    };
  }
}
