package org.shardproof.client.files.local;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.eclipse.jgit.ignore.FastIgnoreRule;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Lines as in a {@code .gitignore} that lies in the top directory. The last that matches a path decides. */
final class Patterns {
    private final List<FastIgnoreRule> lastFirst = new ArrayList<>();

    /** People also write a path as they would for a shell, from {@code ./} or from the root. {@code tops} are the top's own. */
    Patterns(List<String> lines, List<String> tops) {
        for (String line : lines) {
            if (line.isBlank() || line.startsWith("#")) {
                continue;
            }
            add(line, line);
            String sign = line.startsWith("!") ? "!" : "";
            for (String top : tops) {
                if (line.startsWith(sign + top + "/") && !line.strip().equals(sign + top + "/")) {
                    add(sign + line.substring(sign.length() + top.length()), line);
                }
            }
        }
        Collections.reverse(lastFirst);
    }

    /** {@code path} is relative to the top, and none of its parents is excluded. */
    boolean excludes(String path, boolean directory) {
        for (FastIgnoreRule rule : lastFirst) {
            if (rule.isMatch(path, directory, true)) {
                return rule.getResult();
            }
        }
        return false;
    }

    private void add(String pattern, String line) {
        FastIgnoreRule rule = new FastIgnoreRule(pattern);
        ShardproofException.require(
                !rule.isEmpty(),
                ErrorCode.INVALID_PARAMETERS,
                "'" + line + "' is not a pattern as in .gitignore, and would match nothing");
        lastFirst.add(rule);
    }
}
