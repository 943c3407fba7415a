package org.shardproof.core.tree;

/** A file or directory, as far as {@link TreeEditor} needs to know it. */
public interface TreeNode<N extends TreeNode<N>> {
    String FILE = "f";
    String DIRECTORY = "d";

    String type();

    RemotePath path();

    String fileId();

    /** The same file under another path and id. */
    N relocated(RemotePath newPath, String newFileId);

    /** This directory, freshly folded, with what it keeps from its earlier self. */
    N succeeding(N earlier);

    default boolean isDirectory() {
        return type().equals(DIRECTORY);
    }
}
