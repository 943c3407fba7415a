package org.shardproof.simulation.weave;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * A call in the product that a run can leave out: that of {@code callee} in the method {@code caller} of {@code type},
 * or in its lambdas. In its place comes {@code result}, which is empty, a boolean, or the name of an enum's constant.
 */
public record Omission(String type, String caller, String callee, String result) {
    /** Runs start from databases that are migrated already, and Flyway would take much of their time to find that. */
    public static final Omission MIGRATION = new Omission("node/database/OpenDatabase", "open", "migrate", "");

    static final List<Omission> ALL = Stream.concat(
                    Stream.of(MIGRATION), Stream.of(Bug.values()).map(Bug::omission))
            .toList();

    private static volatile Set<Omission> inForce = Set.of();

    public Omission {
        if (Omission.class.getResource("/org/shardproof/" + type + ".class") == null) {
            throw new LinkageError("the product no longer has " + type);
        }
    }

    /** Until the next call. */
    public static void enforce(Set<Omission> omissions) {
        inForce = omissions;
    }

    /** For woven code. */
    public static boolean isInForce(int index) {
        return inForce.contains(ALL.get(index));
    }

    void weaveInto(ClassNode owner) {
        if (!owner.name.equals("org/shardproof/" + type)) {
            return;
        }
        List<MethodInsnNode> calls = owner.methods.stream()
                .filter(method -> method.name.equals(caller) || method.name.startsWith("lambda$" + caller + "$"))
                .flatMap(method -> Stream.of(method.instructions.toArray()))
                .filter(instruction -> instruction instanceof MethodInsnNode call && call.name.equals(callee))
                .map(MethodInsnNode.class::cast)
                .toList();
        if (calls.isEmpty()) {
            throw new LinkageError("the product no longer makes the call of " + this);
        }
        for (MethodInsnNode call : calls) {
            MethodNode guarded = guarded(call, "omissible$" + owner.methods.size());
            owner.methods.add(guarded);
            call.setOpcode(Opcodes.INVOKESTATIC);
            call.owner = owner.name;
            call.name = guarded.name;
            call.desc = guarded.desc;
            call.itf = false;
        }
    }

    /** A static method that makes the call unless this is in force. */
    private MethodNode guarded(MethodInsnNode call, String name) {
        String descriptor =
                call.getOpcode() == Opcodes.INVOKESTATIC ? call.desc : "(L" + call.owner + ";" + call.desc.substring(1);
        Type returned = Type.getReturnType(descriptor);
        MethodNode method = new MethodNode(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC, name, descriptor, null, null);
        InsnList code = method.instructions;
        LabelNode omitted = new LabelNode();
        code.add(new LdcInsnNode(ALL.indexOf(this)));
        code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, Type.getInternalName(Omission.class), "isInForce", "(I)Z"));
        code.add(new JumpInsnNode(Opcodes.IFNE, omitted));
        int slot = 0;
        for (Type argument : Type.getArgumentTypes(descriptor)) {
            code.add(new VarInsnNode(argument.getOpcode(Opcodes.ILOAD), slot));
            slot += argument.getSize();
        }
        code.add(call.clone(Map.of()));
        code.add(new InsnNode(returned.getOpcode(Opcodes.IRETURN)));
        code.add(omitted);
        code.add(new FrameNode(Opcodes.F_NEW, 0, new Object[0], 0, new Object[0]));
        if (returned.getSort() == Type.BOOLEAN) {
            code.add(new InsnNode(Boolean.parseBoolean(result) ? Opcodes.ICONST_1 : Opcodes.ICONST_0));
        } else if (!result.isEmpty()) {
            code.add(
                    new FieldInsnNode(Opcodes.GETSTATIC, returned.getInternalName(), result, returned.getDescriptor()));
        }
        code.add(new InsnNode(returned.getOpcode(Opcodes.IRETURN)));
        return method;
    }
}
