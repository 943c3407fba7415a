// The API's codes, as people say them. One that a newer node sends is shown with its underscores taken out.

const wording = phrases => code => Object.hasOwn(phrases, code) ? phrases[code] : code.replaceAll("_", " ");

// A state that is plain English already has the same word as on the command line.
export const stateName = wording({
    wrong: "proof refused", missing: "shard missing", timed_out: "no proof in time",
    pending: "waiting", handling: "running", success: "finished", error: "failed", not_run: "not run yet",
    failed_sample: "failed a sample", failed_challenge: "failed a challenge", unavailable_piece: "did not serve a piece",
    lost_slot: "lost a slot", rebuilt_slot: "rebuilt its slot", reported_loss: "reported a loss", declined_rebuild: "declined a rebuild",
    false_accusation: "accused falsely", cover_up: "covered up"});

// Each follows the name of the blobber that held the slot.
export const repairReason = wording({
    failed_challenge: "failed a challenge", unanswered_challenges: "left challenges unanswered", unavailable_piece: "did not serve a piece",
    failed_sample: "failed a sample", offline: "stayed offline", outage: "was down in an outage", drain: "hands the slot over",
    reported_loss: "reported a loss", missed_commit: "missed a commit", missing_files: "lacked files after a rebuild"});

export const finding = wording({
    served: "it was served", no_answer: "the blobber did not answer", missing: "the blobber did not have it",
    bad_manifest: "the blobber sent a wrong manifest", bad_piece: "the blobber sent wrong bytes"});

export const scrubProblem = wording({
    missing: "The shard is gone, or cannot be read", corrupt: "The shard does not match its roots",
    tree: "The directory is not what the owner signed"});

export const trigger = wording({drawn: "drawn by the ledger", wallet: "asked for by a wallet", repeated: "a repeat of an earlier one"});

export const service = wording({vote: "for its vote", submission: "for submitting the votes", challenge: "for the challenge"});

export const ticketCode = wording({
    success: "", write_marker_validation_failed: "The write markers do not hold", challenge_validation_failed: "The proof does not hold"});
