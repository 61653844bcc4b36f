package dev.saltus.service.task;

import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Trace;
import dev.saltus.service.message.TraceWriter;
import dev.saltus.service.message.control.ControlReader;
import dev.saltus.service.message.control.ControlShorthands;
import dev.saltus.service.message.control.SettingsReader;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.OptimizeRequest;
import dev.saltus.v1.OptimizeResponse;
import dev.saltus.v1.Result;
import java.util.Optional;
import java.util.function.Consumer;

/** The Optimize RPC. */
public final class OptimizeTask implements Task<OptimizeRequest, OptimizeResponse> {
  private static final String PATH = "optimize";

  /** A request that has no faults. */
  record Job(ControlReader reader, SearchJob search, Settings settings, Optional<Plan> guess) {}

  @Override
  public OptimizeResponse run(
      OptimizeRequest request, Call call, Consumer<OptimizeResponse> stream) {
    long start = System.nanoTime();
    Job job = prepare(request.getModel(), request.getOptimize(), call);
    call.budget().trace().spent(Trace.Phase.READING, start);
    Budget budget = SettingsReader.budget(request.getOptimize().getSolver(), call.budget());
    Consumer<Iteration> sink =
        iteration -> stream.accept(OptimizeResponse.newBuilder().setIteration(iteration).build());
    SearchResult answer = job.search.solve(request, job.settings, job.guess, budget, sink);
    Result.Builder result = job.search.result(answer, start).addAllWarnings(job.reader.warnings());
    job.reader.addExactCheck(result, answer.solution().plan(), budget);
    result.setTrace(TraceWriter.write(budget.trace(), job.search.problem()::asWritten));
    return OptimizeResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static Job prepare(Model model, OptimalControl written, Call call) {
    Faults faults = new Faults();
    OptimalControl task = ControlShorthands.expand(model, written, PATH, call.limits());

    ControlReader reader = new ControlReader(task, PATH, call.limits(), faults);
    ControlProblem problem = reader.problem(model, call.compiler());
    Settings settings = SettingsReader.read(task.getSolver(), PATH + ".solver", faults);
    settings.check(problem, PATH + ".solver", faults);
    Optional<Plan> guess = reader.guess(problem, new RuntimeParameters(problem));
    SearchJob search = SearchJob.read(task, PATH, problem, reader, call, faults);
    if (task.hasRunFor() || task.hasLoop()) {
      faults.add(
          PATH + (task.hasRunFor() ? ".run_for" : ".loop"),
          "only the task 'control' closes a loop");
    }
    faults.throwIfAny();
    return new Job(reader, search, settings, guess);
  }
}
