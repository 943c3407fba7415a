package org.shardproof.core.erasure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The choice is made once per JVM, so each case starts its own. Standard error is part of the compared output. */
class KernelChoiceTest {
    private static final String EXPORT = "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED";

    @ParameterizedTest
    @ValueSource(strings = {EXPORT, EXPORT + " -XX:UseAVX=2"})
    void theCommandLinesFlagLeadsToTheVectorKernelWithoutAWarning(String flags)
            throws IOException, InterruptedException {
        assumeTrue(ReedSolomon.kernel().equals("vector"), "this machine has no AVX2");
        assertThat(run(flags)).isEqualTo("vector, used: true, same parity: true");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-Dshardproof.kernel=vector",
                EXPORT + " -Dshardproof.kernel=plain",
                EXPORT + " -XX:TieredStopAtLevel=1",
                EXPORT + " -XX:+IgnoreUnrecognizedVMOptions -XX:UseAVX=1",
                EXPORT + " --limit-modules=java.base"
            })
    void otherwiseThePlainKernelIsChosenQuietly(String flags) throws IOException, InterruptedException {
        assertThat(run(flags)).isEqualTo("plain, used: false, same parity: true");
    }

    private static String run(String flags) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(flags.split(" ")));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    static final class Probe {
        private static final int LENGTH = 1 << 20;
        // Longer than a warm-up lasts before it gives up.
        private static final int PATIENCE = 2000;

        public static void main(String[] args) throws InterruptedException {
            ReedSolomon codec = ReedSolomon.of(Layout.DEFAULT);
            byte[][] shards = new byte[6][LENGTH];
            Arrays.stream(shards).forEach(new Random(4)::nextBytes);
            codec.encode(shards, 0, LENGTH);
            int first = Arrays.deepHashCode(shards);
            int calls = ReedSolomon.kernel().equals("vector") ? PATIENCE : 4;
            for (int call = 0; call < calls && ReedSolomon.vectorBytes() == 0; call++) {
                Thread.sleep(20);
                Arrays.fill(shards[4], (byte) 0);
                codec.encode(shards, 0, LENGTH);
            }
            System.out.print(ReedSolomon.kernel() + ", used: " + (ReedSolomon.vectorBytes() > 0) + ", same parity: "
                    + (Arrays.deepHashCode(shards) == first));
        }
    }
}
