package org.shardproof.simulation.weave;

/** A mistake that can be planted in the product for one run, to show that the simulation would catch it. */
public enum Bug {
    SHARD_NOT_SYNCED("blobber/store/IncomingShard", "finalizeShard", "syncOrDelete", ""),
    SHARD_NAME_NOT_SYNCED("blobber/store/ShardStore", "install", "syncDirectory", ""),
    DATABASE_NOT_SYNCED("node/database/Database", "commit", "sync", ""),
    SHARD_IN_USE_DELETED("blobber/slot/LocalSlots", "deleteRetired", "uses", "false"),
    ROOT_NOT_CHECKED("client/objects/read/ShardReader", "verified", "proves", "true"),
    ACCUSER_BELIEVED("ledger/sampling/Recheck", "run", "finding", "BAD_PIECE"),
    LIVE_PACK_PRUNED("client/volume/prune/LiveBlobs", "mark", "forEach", ""),
    REWARD_NOT_PAID("core/books/Earnings", "settle", "reward", ""),
    REPAIR_NOT_ORDERED("ledger/repair/RepairPlanner", "plan", "assign", "");

    private final String type;
    private final String caller;
    private final String callee;
    private final String result;

    Bug(String type, String caller, String callee, String result) {
        this.type = type;
        this.caller = caller;
        this.callee = callee;
        this.result = result;
    }

    public Omission omission() {
        return new Omission(type, caller, callee, result);
    }
}
