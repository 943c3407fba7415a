package org.shardproof.cli;

import java.io.IOException;
import java.lang.invoke.MethodHandleInfo;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Run by the build, to add Shardproof's lambdas to the list that {@link ClassListTraining} made. The JVM lists only those that
 * ran, and would generate a class for each of the others in every command that uses it.
 */
public final class LambdaList extends ClassVisitor {
    private final String caller;
    private final Set<String> lines;

    private LambdaList(String caller, Set<String> lines) {
        super(Opcodes.ASM9);
        this.caller = caller;
        this.lines = lines;
    }

    /** The arguments are the folder of the command's jars, and the list. */
    public static void main(String[] arguments) throws IOException {
        Path list = Path.of(arguments[1]);
        // A JVM without class data sharing has written none.
        Set<String> lines = new LinkedHashSet<>(Files.exists(list) ? Files.readAllLines(list) : List.of());
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(Path.of(arguments[0]), "shardproof*.jar")) {
            for (Path jar : jars) {
                addLambdasOf(jar, lines);
            }
        }
        // These would link picocli, whose class files are so old that the JVM would then leave them out of the archive.
        lines.removeIf(line -> line.matches("@lambda-proxy (picocli|org/shardproof/cli)/.*"));
        Files.write(list, lines);
    }

    @Override
    public MethodVisitor visitMethod(int access, String method, String type, String signature, String[] exceptions) {
        return new MethodVisitor(api) {
            @Override
            public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
                if (bootstrap.getName().equals("metafactory") && arguments[1] instanceof Handle body) {
                    lines.add(String.join(
                            " ",
                            "@lambda-proxy",
                            caller,
                            name,
                            descriptor,
                            arguments[0].toString(),
                            "REF_" + MethodHandleInfo.referenceKindToString(body.getTag()),
                            body.getOwner(),
                            body.getName(),
                            body.getDesc(),
                            arguments[2].toString()));
                }
            }
        };
    }

    private static void addLambdasOf(Path jar, Set<String> lines) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().endsWith(".class")) {
                    ClassReader reader = new ClassReader(zip.getInputStream(entry));
                    reader.accept(new LambdaList(reader.getClassName(), lines), ClassReader.SKIP_DEBUG);
                }
            }
        }
    }
}
