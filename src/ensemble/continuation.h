#pragma once

#include <filesystem>
#include <string>

#include "journal/journal_folder.h"
#include "results/result_file.h"
#include "study/study.h"

// Whether a study may go on from the runs that its output already has.
namespace throng {

/// `study` with the uncorrected rules of the runs that the folder or its result hold, if those are
/// of a release that did not know the corrections.
Study with_stored_rules(const Study& study, const JournalFolder& folder);

/// Throws InputError, with the differences, unless `study` is the one whose runs `folder` and its
/// result hold, or an extension of it.
void require_continuable(const JournalFolder& folder, const Study& study,
                         const CancellationCheck& check_cancelled = {});

/// Whether `file` is complete, and just what `study` would write.
bool is_result_of(const ResultFile& file, const Study& study,
                  const CancellationCheck& check_cancelled = {});

/// Throws InputError, naming `file`, if `study` lacks some run of `earlier`.
StudyComparison require_related(const Experiment& earlier, const Study& study,
                                const std::string& file, const CancellationCheck& check_cancelled);

/// Opens a result that has this program's rules.
ResultFile open_to_continue(const std::filesystem::path& path);

/// Removes from `schema` the outputs that the runs in `file` lack. Throws InputError if that would
/// drop one of theirs, or one that `study` asks about.
void keep_outputs_of(const Schema& stored, const std::string& file, const Study& study,
                     Schema& schema);

}  // namespace throng
