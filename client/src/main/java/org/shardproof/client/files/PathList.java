package org.shardproof.client.files;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;

/** A list of paths that takes little more memory than their bytes, for a sync that names millions. Only its maker adds to it. */
final class PathList extends AbstractList<String> implements RandomAccess {
    private static final int PAGE = 1024;

    /** The paths of a page one after another, and where each ends. */
    private record Page(String text, int[] ends) {}

    private final List<Page> pages = new ArrayList<>();
    private final List<String> last = new ArrayList<>();

    void append(String path) {
        last.add(path);
        if (last.size() == PAGE) {
            int[] ends = new int[PAGE];
            Arrays.setAll(
                    ends, at -> (at == 0 ? 0 : ends[at - 1]) + last.get(at).length());
            pages.add(new Page(String.join("", last), ends));
            last.clear();
        }
    }

    @Override
    public String get(int index) {
        int at = Objects.checkIndex(index, size()) % PAGE;
        if (index / PAGE == pages.size()) {
            return last.get(at);
        }
        Page page = pages.get(index / PAGE);
        return page.text().substring(at == 0 ? 0 : page.ends()[at - 1], page.ends()[at]);
    }

    @Override
    public int size() {
        return pages.size() * PAGE + last.size();
    }
}
