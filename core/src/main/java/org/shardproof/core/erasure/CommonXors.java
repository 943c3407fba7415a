package org.shardproof.core.erasure;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Finds the XORs that several sums have in common, so that each is done once. The most frequent pair goes first. */
final class CommonXors {
    /** Two terms whose XOR is a further term. */
    record Pair(int left, int right) {}

    private CommonXors() {}

    /** Rewrites the sums, which are sets of terms. The pairs that it returns are numbered on from {@code terms}. */
    static List<Pair> factor(List<BitSet> sums, int terms) {
        List<Pair> pairs = new ArrayList<>();
        while (true) {
            Pair best = mostFrequent(sums, terms + pairs.size());
            List<BitSet> users = users(sums, best);
            if (users.size() < 2) {
                return pairs;
            }
            for (BitSet sum : users) {
                sum.clear(best.left());
                sum.clear(best.right());
                sum.set(terms + pairs.size());
            }
            pairs.add(best);
        }
    }

    private static Pair mostFrequent(List<BitSet> sums, int terms) {
        Pair best = new Pair(0, 1);
        int most = 0;
        for (int left = 0; left < terms; left++) {
            for (int right = left + 1; right < terms; right++) {
                Pair pair = new Pair(left, right);
                int count = users(sums, pair).size();
                if (count > most) {
                    most = count;
                    best = pair;
                }
            }
        }
        return best;
    }

    private static List<BitSet> users(List<BitSet> sums, Pair pair) {
        List<BitSet> users = new ArrayList<>();
        for (BitSet sum : sums) {
            if (sum.get(pair.left()) && sum.get(pair.right())) {
                users.add(sum);
            }
        }
        return users;
    }
}
