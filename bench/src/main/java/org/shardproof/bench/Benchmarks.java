package org.shardproof.bench;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Runs the named groups, or all of them. The exit status is 1 if a target was missed. */
public final class Benchmarks {
    private interface Group {
        void run(Report report) throws IOException;
    }

    private Benchmarks() {}

    public static void main(String[] arguments) throws IOException {
        Map<String, Group> groups = new LinkedHashMap<>();
        groups.put("coding", Coding::run);
        groups.put("trees", Trees::run);
        groups.put("validation", Validation::run);
        groups.put("start", Start::run);
        groups.put("launcher", LauncherOptions::offline);
        groups.put("launcher-transfers", LauncherOptions::online);
        groups.put("peers", Peers::run);
        groups.put("many-files", Peers::manyFiles);
        groups.put("distance", Distance::run);
        groups.put("gateway", GatewaySpeed::run);
        groups.put("commits", Commits::run);
        groups.put("space", Space::run);
        groups.put("verify", Verifying::run);
        groups.put("million-nested", Million::nested);
        groups.put("million-flat", Million::flat);
        groups.put("rebuild", Rebuild::run);
        groups.put("healing", Healing::run);
        groups.put("memory", Memory::run);
        groups.put("scale", Scale::run);
        groups.put("audits", Audits::run);
        groups.put("large-network", LargeNetwork::run);
        List<String> chosen = arguments.length == 0 ? List.copyOf(groups.keySet()) : List.of(arguments);
        if (!groups.keySet().containsAll(chosen)) {
            System.err.println("The groups are " + String.join(", ", groups.keySet()) + ".");
            System.exit(2);
        }
        Logger.getLogger("").setLevel(Level.WARNING);
        Report report = new Report(System.out);
        for (Map.Entry<String, Group> group : groups.entrySet()) {
            if (chosen.contains(group.getKey())) {
                group.getValue().run(report);
            }
        }
        System.exit(report.allMet() ? 0 : 1);
    }
}
