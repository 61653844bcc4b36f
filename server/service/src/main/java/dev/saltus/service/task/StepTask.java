package dev.saltus.service.task;

import dev.saltus.engine.mpc.Controller;
import dev.saltus.engine.mpc.Sample;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Trace;
import dev.saltus.internal.DataHolders;
import dev.saltus.service.message.TraceWriter;
import dev.saltus.service.message.data.TaskData;
import dev.saltus.service.message.loop.ControllerReader;
import dev.saltus.service.message.loop.ControllerReader.Loop;
import dev.saltus.service.message.loop.DecisionWriter;
import dev.saltus.service.message.loop.SampleReader;
import dev.saltus.service.message.loop.SampleStructure;
import dev.saltus.service.task.PreparedProblems.Prepared;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.util.List;
import java.util.function.Consumer;

/** The Step RPC. */
public final class StepTask implements Task<StepRequest, StepResponse> {
  /** The share of a time limit that goes to solving. The rest is for checking the plan. */
  private static final double SOLVING_SHARE = 0.6;

  /** A loop, and what was assumed about its tables. */
  private record DatedLoop(Loop loop, String startDate, List<String> warnings) {}

  private final PreparedProblems<StepRequest, DatedLoop> controllers =
      new PreparedProblems<>(StepTask::readOnOneClock);

  @Override
  public StepResponse run(StepRequest given, Call call, Consumer<StepResponse> progress) {
    long start = System.nanoTime();
    Prepared<StepRequest, DatedLoop> base = controllers.of(given.getKey(), problemOf(given), call);
    String startDate = base.value().startDate();
    var previews =
        TaskData.align(given.getSample(), base.source().getModel(), startDate, call.limits());
    StepRequest request =
        given.hasSample() ? given.toBuilder().setSample(previews.message()).build() : given;
    Controller controller = shapedFor(request, base, call);
    ControlProblem problem = controller.design().problem();
    Faults faults = new Faults();
    SampleReader reader = new SampleReader(problem, call.limits(), faults);
    Sample sample = request.hasSample() ? reader.sample(sampleOf(request, base.source())) : null;
    StepResponse.Builder response;
    if (request.hasFollow()) {
      refuseWhatOnlySolvingTakes(request, faults);
      Plan plan = reader.plan(request.getFollow(), sample);
      Assessment followed = controller.follow(sample, plan, call.budget(), faults);
      response =
          DecisionWriter.followed(problem, followed, start)
              .putAllSignals(controller.signalsAt(sample));
      if (sample != null && sample.past().isEmpty() && controller.lacksPast(sample.time())) {
        response.getResultBuilder().addWarnings(Controller.NO_PAST);
      }
    } else {
      Controller.Effort effort = effort(request, base.source().getControl(), call, start, faults);
      call.budget().trace().spent(Trace.Phase.READING, start);
      Controller.Answer answer =
          controller.step(sample, request.getWarmStart().toByteArray(), effort, faults);
      response = DecisionWriter.decided(controller.design(), answer, start);
      if (isRehearsal(request, problem) && !response.getResult().hasTrajectory()) {
        // Released clients rehearse along the trajectory of any answer that has a warm start.
        response.clearWarmStart();
      }
      response
          .getResultBuilder()
          .setTrace(TraceWriter.write(call.budget().trace(), problem::asWritten));
    }

    if (request.getKey().isEmpty()) {
      response
          .getResultBuilder()
          .setStartDate(startDate)
          .addAllWarnings(base.value().warnings())
          .addAllWarnings(base.value().loop().warnings());
    }
    response.getResultBuilder().addAllWarnings(previews.warnings());
    return response.setKey(base.key()).build();
  }

  /** Whether a request could be one: a caller that sends all its inputs needs no memory of them. */
  private static boolean isRehearsal(StepRequest request, ControlProblem problem) {
    return request.hasTimeLimit()
        && (!request.hasSample()
            || request.getSample().getPreviousCount() == problem.controls().size());
  }

  /** Checks the task of a problem file, and throws if it has faults. */
  static Loop prepare(Model model, OptimalControl task, Call call) {
    Faults faults = new Faults();
    if (!task.hasRunFor()) {
      faults.add("control.run_for", "say for how long the loop runs");
    }
    return read(model, task, call, faults);
  }

  private static DatedLoop readOnOneClock(StepRequest source, Call call) {
    TaskData.Aligned<StepRequest> data = TaskData.align(source, call.limits());
    Loop loop = read(source.getModel(), data.message().getControl(), call, new Faults());
    return new DatedLoop(loop, data.startDate(), data.warnings());
  }

  private static Loop read(Model model, OptimalControl task, Call call, Faults faults) {
    return new ControllerReader(model, task, call.compiler(), faults).read();
  }

  private static StepRequest problemOf(StepRequest request) {
    StepRequest.Builder problem = StepRequest.newBuilder();
    if (request.hasModel() || request.hasControl()) {
      problem.setModel(request.getModel()).setControl(request.getControl());
    }
    return problem.build();
  }

  /** The affine model of {@code linearize_at} stays in one mode, whatever the plant does. */
  private static dev.saltus.v1.Sample sampleOf(StepRequest request, StepRequest source) {
    return source.getControl().getLinearizeAtCount() == 0
        ? request.getSample()
        : request.getSample().toBuilder().clearMode().build();
  }

  private Controller shapedFor(
      StepRequest request, Prepared<StepRequest, DatedLoop> base, Call call) {
    Controller usual = base.value().loop().controller();
    SampleStructure shape =
        new SampleStructure(request.getSample(), base.source(), usual.design().problem());
    if (shape.isUsual()) {
      return usual;
    }
    try {
      return controllers
          .variant(
              base,
              shape.toProto(),
              () -> shape.apply(DataHolders.startingAt(base.source(), base.value().startDate())),
              call)
          .value()
          .loop()
          .controller();
    } catch (InvalidProblemException invalid) {
      throw SampleStructure.attributeToSample(invalid);
    }
  }

  private static Controller.Effort effort(
      StepRequest request, OptimalControl task, Call call, long start, Faults faults) {
    Budget solving = call.budget();
    if (request.hasTimeLimit() || task.getSolver().hasTimeLimit()) {
      double limit =
          request.hasTimeLimit() ? request.getTimeLimit() : task.getSolver().getTimeLimit();
      faults.requirePositive("time_limit", limit);
      solving = solving.limitedTo(SOLVING_SHARE * limit - (System.nanoTime() - start) / 1e9);
    }
    boolean realTime = request.hasRealTime() ? request.getRealTime() : task.getLoop().getRealTime();
    return new Controller.Effort(solving, call.budget(), realTime);
  }

  private static void refuseWhatOnlySolvingTakes(StepRequest request, Faults faults) {
    if (!request.getWarmStart().isEmpty() || request.hasTimeLimit() || request.hasRealTime()) {
      faults.add(
          "follow", "solves nothing, so it takes no 'warm_start', 'time_limit' or 'real_time'");
    }
    if (request.getSample().getBoundsCount() > 0 || request.getSample().getHeldForCount() > 0) {
      faults.add("follow", "takes a sample without 'bounds' and 'held_for'");
    }
  }
}
