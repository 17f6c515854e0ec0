#include "ensemble/stored_form.h"

#include "base/names.h"

namespace throng {

Schema schema_of(const PointSetup& setup) {
  return {.outputs = declared_outputs(setup.recording),
          .maps = setup.recording.maps,
          .exit_names = names_of(setup.scenario.plan->exits),
          .crowd_names = names_of(setup.scenario.crowds)};
}

Schema schema_of(const Study& study) {
  const StudySurvey& survey = study.survey();
  Schema schema = schema_of(study.setup(next_runnable(survey.skipped)));
  schema.exit_names = survey.exit_names;
  schema.crowd_names = survey.crowd_names;
  for (OutputSpec& output : schema.outputs) {
    if (output.axis == Axis::storey) output.storeys = survey.storey_names;
  }
  schema.sample_interval = survey.sample_interval;
  return schema;
}

StoredStudy stored_form(const Study& study) {
  return stored_form(study.inputs(), schema_of(study), study.text());
}

}  // namespace throng
