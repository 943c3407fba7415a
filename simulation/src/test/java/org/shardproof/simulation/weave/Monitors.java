package org.shardproof.simulation.weave;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Turns {@code synchronized} into calls, since the scheduler cannot see a thread that waits for a real monitor. */
final class Monitors {
    private Monitors() {}

    static void replaceIn(ClassNode type, MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            if (instruction.getOpcode() == Opcodes.MONITORENTER) {
                method.instructions.set(instruction, call("enter"));
            } else if (instruction.getOpcode() == Opcodes.MONITOREXIT) {
                method.instructions.set(instruction, call("exit"));
            }
        }
        if ((method.access & Opcodes.ACC_SYNCHRONIZED) != 0) {
            method.access &= ~Opcodes.ACC_SYNCHRONIZED;
            wrap(type, method);
        }
    }

    private static void wrap(ClassNode type, MethodNode method) {
        InsnList code = method.instructions;
        for (AbstractInsnNode instruction : code.toArray()) {
            if (instruction.getOpcode() >= Opcodes.IRETURN && instruction.getOpcode() <= Opcodes.RETURN) {
                code.insertBefore(instruction, onMonitor(type, method, "exit"));
            }
        }
        LabelNode start = new LabelNode();
        LabelNode thrown = new LabelNode();
        code.insert(start);
        code.insert(onMonitor(type, method, "enter"));
        code.add(thrown);
        Object[] locals = isStatic(method) ? new Object[0] : new Object[] {type.name};
        code.add(new FrameNode(Opcodes.F_NEW, locals.length, locals, 1, new Object[] {"java/lang/Throwable"}));
        code.add(onMonitor(type, method, "exit"));
        code.add(new InsnNode(Opcodes.ATHROW));
        method.tryCatchBlocks.add(new TryCatchBlockNode(start, thrown, thrown, null));
    }

    private static InsnList onMonitor(ClassNode type, MethodNode method, String action) {
        InsnList code = new InsnList();
        code.add(isStatic(method) ? new LdcInsnNode(Type.getObjectType(type.name)) : new VarInsnNode(Opcodes.ALOAD, 0));
        code.add(call(action));
        return code;
    }

    private static boolean isStatic(MethodNode method) {
        return (method.access & Opcodes.ACC_STATIC) != 0;
    }

    private static MethodInsnNode call(String action) {
        return new MethodInsnNode(Opcodes.INVOKESTATIC, Weaver.AMBIENT + "Locks", action, "(Ljava/lang/Object;)V");
    }
}
