package org.shardproof.core.crypto;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.shardproof.core.hash.Hashes;

/** Prints what signatures cost. It counts the thread's CPU time, so a busy machine disturbs it little. */
public final class SignatureCost {
    private static final int MESSAGES = 200;
    private static final int WARM_UP_NANOS = 2_000_000_000;
    private static final int ROUNDS = 9;
    private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

    private SignatureCost() {}

    public static void main(String[] args) {
        List<String> messages = IntStream.range(0, MESSAGES)
                .mapToObj(i -> Hashes.sha3("message " + i).hex())
                .toList();
        for (Scheme scheme : Scheme.values()) {
            Wallet wallet = Wallet.generate(scheme, new Random(1));
            PublicKey key = wallet.publicKey();
            List<String> signatures = messages.stream().map(wallet::sign).toList();
            report(scheme.wire() + " sign", i -> wallet.sign(messages.get(i)).equals(signatures.get(i)));
            report(scheme.wire() + " verify", i -> key.verifies(messages.get(i), signatures.get(i)));
            if (scheme == Scheme.BLS0CHAIN) {
                report(
                        "bls0chain new key",
                        i -> !BlsEncoding.decodeKey(key.hex()).is_infinity());
            }
        }
    }

    private static void report(String name, IntPredicate operation) {
        long warm = CLOCK.getCurrentThreadCpuTime() + WARM_UP_NANOS;
        while (CLOCK.getCurrentThreadCpuTime() < warm) {
            round(operation);
        }
        double[] millis =
                IntStream.range(0, ROUNDS).mapToDouble(i -> round(operation)).toArray();
        Arrays.sort(millis);
        System.out.printf(
                Locale.ROOT,
                "%-18s median %.3f ms, from %.3f to %.3f%n",
                name,
                millis[ROUNDS / 2],
                millis[0],
                millis[ROUNDS - 1]);
    }

    private static double round(IntPredicate operation) {
        long start = CLOCK.getCurrentThreadCpuTime();
        if (!IntStream.range(0, MESSAGES).allMatch(operation)) {
            throw new IllegalStateException("an operation gave the wrong answer");
        }
        return (CLOCK.getCurrentThreadCpuTime() - start) / 1e6 / MESSAGES;
    }
}
