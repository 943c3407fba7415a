package org.shardproof.core.erasure;

import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** The instructions that {@link HornerCompiler} needs, written with ASM into a class that has one static method. */
final class LoopWriter {
    private final ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    private final MethodVisitor code;

    LoopWriter(String className, String methodName, String methodType) {
        // The last format that needs no stack map frames.
        type.visit(Opcodes.V1_5, Opcodes.ACC_PUBLIC | Opcodes.ACC_FINAL, className, null, "java/lang/Object", null);
        code = type.visitMethod(Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC, methodName, methodType, null, null);
        code.visitCode();
    }

    void push(int value) {
        code.visitIntInsn(Opcodes.SIPUSH, value);
    }

    void duplicate() {
        code.visitInsn(Opcodes.DUP);
    }

    void pop() {
        code.visitInsn(Opcodes.POP);
    }

    void loadInt(int local) {
        code.visitVarInsn(Opcodes.ILOAD, local);
    }

    void storeInt(int local) {
        code.visitVarInsn(Opcodes.ISTORE, local);
    }

    void load(int local) {
        code.visitVarInsn(Opcodes.ALOAD, local);
    }

    void store(int local) {
        code.visitVarInsn(Opcodes.ASTORE, local);
    }

    void loadElement(int arrayLocal, int index) {
        load(arrayLocal);
        push(index);
        code.visitInsn(Opcodes.AALOAD);
    }

    /** Writes {@code sum += array[index + offset]}, for an array of bytes. */
    void addByte(int sumLocal, int arrayLocal, int indexLocal, int offset) {
        loadInt(sumLocal);
        load(arrayLocal);
        loadInt(indexLocal);
        push(offset);
        code.visitInsn(Opcodes.IADD);
        code.visitInsn(Opcodes.BALOAD);
        code.visitInsn(Opcodes.IADD);
        storeInt(sumLocal);
    }

    void getStatic(String owner, String name, String descriptor) {
        code.visitFieldInsn(Opcodes.GETSTATIC, owner, name, descriptor);
    }

    void invokeVirtual(String owner, String name, String descriptor) {
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, owner, name, descriptor, false);
    }

    void invokeStatic(String owner, String name, String descriptor) {
        code.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
    }

    /** Writes {@code for (; counter < limit; counter += step) body}. */
    void loop(int counterLocal, int limitLocal, int step, Runnable writeBody) {
        Label head = new Label();
        Label end = new Label();
        code.visitLabel(head);
        loadInt(counterLocal);
        loadInt(limitLocal);
        code.visitJumpInsn(Opcodes.IF_ICMPGE, end);
        writeBody.run();
        code.visitIincInsn(counterLocal, step);
        code.visitJumpInsn(Opcodes.GOTO, head);
        code.visitLabel(end);
    }

    /** Returns the class file. Its method returns the int that was pushed last. */
    byte[] finish() {
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);
        code.visitEnd();
        type.visitEnd();
        return type.toByteArray();
    }
}
