package dev.saltus.engine.expression;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.V17;

import dev.saltus.engine.run.Budget;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes expressions as straight-line bytecode in hidden classes, which the JVM unloads with their
 * kernel. Only numbers and operations reach the bytecode, never a user's text.
 */
final class BytecodeEmitter {
  /** Keeps a method under 8000 bytes, above which HotSpot does not compile it. */
  private static final int STEPS_IN_METHOD = 200;

  /** Keeps a class's constants within the 65,535 entries of its pool. */
  private static final int METHODS_IN_CLASS = 40;

  private static final String CLASS_NAME = Type.getInternalName(Kernel.class) + "Code";
  private static final String INTRINSICS = Type.getInternalName(Intrinsics.class);
  private static final String SIGNATURE = "([D[D[[D)D";
  private static final int FRAME = 0;
  private static final int OUTPUT = 1;
  private static final int TABLES = 2;
  private static final int FIRST_LOCAL = 3;
  private static final int LARGEST_MULTIPLIED_POWER = 4;

  /** Computes a node, or with an output's index, stores it there. */
  private record Step(Node node, int output) {}

  private final List<Step> steps = new ArrayList<>();

  /** Where in the output array a node waits for a later method. */
  private final Map<Node, Integer> spills = new HashMap<>();

  private final Map<Node, Integer> locals = new HashMap<>();
  private final IdentityHashMap<double[], Integer> tables = new IdentityHashMap<>();

  private BytecodeEmitter() {}

  static Kernel emit(List<Node> outputs, Sparsity pattern) {
    BytecodeEmitter emitter = new BytecodeEmitter();
    emitter.schedule(outputs);
    emitter.planSpills(outputs.size());
    int stepsInClass = STEPS_IN_METHOD * METHODS_IN_CLASS;
    List<Kernel.Code> parts = new ArrayList<>();
    for (int first = 0; first < emitter.steps.size(); first += stepsInClass) {
      Budget.stopIfInterrupted();
      parts.add(
          load(emitter.writeClass(first, Math.min(first + stepsInClass, emitter.steps.size()))));
    }
    double[][] tables = new double[emitter.tables.size()][];
    emitter.tables.forEach((table, index) -> tables[index] = table);
    return new Kernel(
        parts.toArray(Kernel.Code[]::new),
        tables,
        pattern,
        outputs.size() + emitter.spills.size(),
        emitter.steps.size());
  }

  private void schedule(List<Node> outputs) {
    Map<Node, List<Step>> stores = new HashMap<>();
    for (int i = 0; i < outputs.size(); i++) {
      stores
          .computeIfAbsent(outputs.get(i), node -> new ArrayList<>())
          .add(new Step(outputs.get(i), i));
    }
    for (Node node : Node.inOrder(outputs)) {
      if (!node.arguments().isEmpty()) {
        steps.add(new Step(node, -1));
      }
      steps.addAll(stores.getOrDefault(node, List.of()));
    }
  }

  private void planSpills(int firstScratch) {
    Map<Node, Integer> methodOf = new HashMap<>();
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      int method = i / STEPS_IN_METHOD;
      for (Node read : step.output < 0 ? step.node.arguments() : List.of(step.node)) {
        if (methodOf.getOrDefault(read, method) != method) {
          spills.putIfAbsent(read, firstScratch + spills.size());
        }
      }
      if (step.output < 0) {
        methodOf.put(step.node, method);
      }
    }
  }

  private byte[] writeClass(int first, int end) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    String[] interfaces = {Type.getInternalName(Kernel.Code.class)};
    writer.visit(V17, ACC_FINAL, CLASS_NAME, null, "java/lang/Object", interfaces);
    MethodVisitor constructor = writer.visitMethod(ACC_PUBLIC, "<init>", "()V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    finish(constructor, Opcodes.RETURN);

    MethodVisitor run = writer.visitMethod(ACC_PUBLIC, "run", SIGNATURE, null, null);
    run.visitInsn(Opcodes.DCONST_0);
    for (int from = first; from < end; from += STEPS_IN_METHOD) {
      String name = "part" + from;
      MethodVisitor part =
          writer.visitMethod(ACC_PRIVATE | ACC_STATIC, name, SIGNATURE, null, null);
      locals.clear();
      // The sum of the outputs stays at the bottom of the stack.
      part.visitInsn(Opcodes.DCONST_0);
      steps.subList(from, Math.min(from + STEPS_IN_METHOD, end)).forEach(step -> write(part, step));
      finish(part, Opcodes.DRETURN);
      for (int argument = FRAME; argument <= TABLES; argument++) {
        run.visitVarInsn(Opcodes.ALOAD, 1 + argument);
      }
      run.visitMethodInsn(Opcodes.INVOKESTATIC, CLASS_NAME, name, SIGNATURE, false);
      run.visitInsn(Opcodes.DADD);
    }
    finish(run, Opcodes.DRETURN);
    return writer.toByteArray();
  }

  private void write(MethodVisitor method, Step step) {
    if (step.output >= 0) {
      store(method, step.node, step.output);
      push(method, step.node);
      method.visitInsn(Opcodes.DADD);
      return;
    }
    compute(method, step.node);
    int local = FIRST_LOCAL + 2 * locals.size();
    locals.put(step.node, local);
    method.visitVarInsn(Opcodes.DSTORE, local);
    Integer spill = spills.get(step.node);
    if (spill != null) {
      store(method, step.node, spill);
    }
  }

  private void compute(MethodVisitor method, Node node) {
    if (node.isWholePower()
        && node.argument(1).value() > 1
        && node.argument(1).value() <= LARGEST_MULTIPLIED_POWER) {
      push(method, node.argument(0));
      int products = (int) node.argument(1).value() - 1;
      for (int i = 0; i < 2 * products; i++) {
        method.visitInsn(i < products ? Opcodes.DUP2 : Opcodes.DMUL);
      }
      return;
    }
    if (node.op() == Op.ELEMENT) {
      method.visitVarInsn(Opcodes.ALOAD, FRAME);
    } else if (node.op().hasTable()) {
      method.visitVarInsn(Opcodes.ALOAD, TABLES);
      pushIndex(method, tables.computeIfAbsent(node.table(), table -> tables.size()));
      method.visitInsn(Opcodes.AALOAD);
    }
    node.arguments().forEach(argument -> push(method, argument));
    switch (node.op()) {
      case ADD -> method.visitInsn(Opcodes.DADD);
      case SUBTRACT -> method.visitInsn(Opcodes.DSUB);
      case MULTIPLY -> method.visitInsn(Opcodes.DMUL);
      case DIVIDE -> method.visitInsn(Opcodes.DDIV);
      case NEGATE -> method.visitInsn(Opcodes.DNEG);
      default -> {
        boolean readsArray = node.op().hasTable() || node.op() == Op.ELEMENT;
        String parameters = (readsArray ? "[D" : "") + "D".repeat(node.arguments().size());
        method.visitMethodInsn(
            Opcodes.INVOKESTATIC,
            INTRINSICS,
            node.op().functionName(),
            "(" + parameters + ")D",
            false);
      }
    }
  }

  private void push(MethodVisitor method, Node node) {
    Integer local = locals.get(node);
    if (local != null) {
      method.visitVarInsn(Opcodes.DLOAD, local);
    } else if (node.isConstant()) {
      method.visitLdcInsn(node.value());
    } else {
      boolean variable = node.op() == Op.VARIABLE;
      method.visitVarInsn(Opcodes.ALOAD, variable ? FRAME : OUTPUT);
      pushIndex(method, variable ? node.slot() : spills.getOrDefault(node, -1));
      method.visitInsn(Opcodes.DALOAD);
    }
  }

  private void store(MethodVisitor method, Node node, int index) {
    method.visitVarInsn(Opcodes.ALOAD, OUTPUT);
    pushIndex(method, index);
    push(method, node);
    method.visitInsn(Opcodes.DASTORE);
  }

  private static void pushIndex(MethodVisitor method, int index) {
    if (index <= Short.MAX_VALUE) {
      method.visitIntInsn(index <= Byte.MAX_VALUE ? Opcodes.BIPUSH : Opcodes.SIPUSH, index);
    } else {
      method.visitLdcInsn(index);
    }
  }

  private static void finish(MethodVisitor method, int returning) {
    method.visitInsn(returning);
    method.visitMaxs(0, 0);
    method.visitEnd();
  }

  private static Kernel.Code load(byte[] bytecode) {
    try {
      Class<?> type = MethodHandles.lookup().defineHiddenClass(bytecode, true).lookupClass();
      return type.asSubclass(Kernel.Code.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("generated code did not load", e);
    }
  }
}
