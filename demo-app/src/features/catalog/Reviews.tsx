import { useState, type ReactNode, type SubmitEvent } from 'react'
import { useAppSelector } from '../../app/hooks.ts'
import { selectUser } from '../auth/auth-slice.ts'
import { catalogApi } from './catalog-api.ts'

export function Reviews({ product }: { product: string }): ReactNode {
  const { currentData: reviews } = catalogApi.endpoints.getReviews.useQueryState(product)
  // Without a fixed key, the hook would dispatch a clean-up when a jump unmounts it.
  const [addReview, { isLoading, isError }] = catalogApi.useAddReviewMutation({
    fixedCacheKey: 'review',
  })
  const author = useAppSelector(selectUser)?.name ?? 'A guest'
  const [text, setText] = useState('')
  const [stars, setStars] = useState(5)

  async function post(event: SubmitEvent) {
    event.preventDefault()
    const { error } = await addReview({ product, author, stars, text })
    if (!error) setText('')
  }

  return (
    <section className="panel">
      <h2>Reviews</h2>
      <form className="row" onSubmit={post}>
        <input
          className="grow"
          aria-label="Your review"
          placeholder="How is it growing?"
          required
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        <select
          aria-label="Stars"
          value={stars}
          onChange={(event) => setStars(Number(event.target.value))}
        >
          {[5, 4, 3, 2, 1].map((count) => (
            <option key={count} value={count}>
              {count} ★
            </option>
          ))}
        </select>
        <button className="button" disabled={isLoading}>
          Post
        </button>
      </form>
      {isError && (
        <p className="error" role="alert">
          The review was not posted. Try again.
        </p>
      )}
      {reviews?.length === 0 && <p className="muted">No reviews yet.</p>}
      <ul className="reviews" aria-label="Reviews">
        {reviews?.map((review) => (
          <li key={review.id}>
            <strong>{review.author}</strong>{' '}
            <span className="stars" role="img" aria-label={`${review.stars} of 5 stars`}>
              {'★'.repeat(review.stars)}
            </span>
            <p>{review.text}</p>
          </li>
        ))}
      </ul>
    </section>
  )
}
